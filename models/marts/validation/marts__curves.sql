-- One row per PD model version, split and point of its ROC, CAP and KS curves.
{% set pooled = "task = 'pd' and as_of is null and dimension = 'all'" %}

with validated as (
    select *
    from {{ creditmart.validated_records(
        ref('marts__scores'), ref('work__grade_history'), ref('work__score_profiles')) }}
),

large_models as (
    select
        model,
        version
    from {{ ref('work__validation_sums') }}
    where is_independent
    group by model, version
    having sum(observations) > 500000
),

-- Rounding a large model's PDs down by at most 0.05% of themselves spares a sort of every record.
-- Each point is still exact for its cut-off.
ranked as (
    select
        scored.sample_id,
        scored.outcome,
        scored.weight,
        scored.records,
        case
            when scored.history_rank is not null then scored.history_rank
            when large_models.model is null or scored.prediction = 0 then scored.prediction
            else exp(floor(2000 * ln(scored.prediction)) / 2000)
        end as prediction
    from {{ creditmart.sampled_records(
        'validated', ref('work__validation_slices'), pooled) }} as scored
    left join large_models
        on scored.model = large_models.model and scored.version = large_models.version
)

select
    slices.model,
    slices.version,
    slices.split,
    curves.point,
    case when not models.is_history then curves.prediction end as prediction,
    curves.population_share,
    curves.bad_share,
    curves.good_share,
    curves.lift
from {{ creditmart.curves(
    'ranked', ['sample_id'], weight='weight', records='records') }} as curves
inner join {{ creditmart.sampled_slices(ref('work__validation_slices'), pooled) }} as slices
    on curves.sample_id = slices.sample_id
inner join {{ ref('work__validated_models') }} as models
    on slices.model = models.model and slices.version = models.version
order by slices.model, slices.version, slices.split, curves.point
