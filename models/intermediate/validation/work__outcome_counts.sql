-- One row per model version, split, date, prediction, outcome and weight of independent records.
{# Overlapping windows sort the same records many times, so a large model's PDs go into cells. #}
{% set max_exact_records = 100000 %}

with validated as (
    select *
    from {{ creditmart.validated_records(
        ref('marts__scores'), ref('work__grade_history'), ref('work__score_profiles')) }}
),

sizes as (
    select
        model,
        version,
        task = 'pd' and sum(observations) > {{ max_exact_records }} as is_large
    from {{ ref('work__validation_sums') }}
    where is_independent
    group by model, version, task
),

records as (
    select
        scored.model,
        scored.version,
        scored.split,
        scored.as_of,
        case
            when scored.history_rank is not null then scored.history_rank
            when sizes.is_large then floor(1000 * ln(scored.prediction + 1e-12))
            else scored.prediction
        end as prediction,
        scored.outcome,
        scored.weight,
        scored.records
    from validated as scored
    inner join sizes on scored.model = sizes.model and scored.version = sizes.version
    where scored.is_independent and scored.outcome is not null and scored.records > 0
)

select
    model,
    version,
    split,
    as_of,
    prediction,
    outcome,
    weight,
    sum(records) as records
from records
group by model, version, split, as_of, prediction, outcome, weight
