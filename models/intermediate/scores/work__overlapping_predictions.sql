-- One row per outside PD that pooled statistics leave out, as its horizon overlaps another's.
{% set horizon = creditmart.setting('horizon_months') %}

-- A prediction without an outcome is in no test, so it displaces none that has one.
with dated as (
    select
        model,
        record_id,
        as_of,
        outcome is not null as has_outcome,
        {{ creditmart.month_index('as_of') }} as month_index
    from {{ ref('input__predictions') }}
    where
        target = 'pd'
        and as_of is not null
        and {{ creditmart.has_column('predictions', 'record_id') }}
),

spans as (
    select
        model,
        has_outcome,
        min(month_index) as first_month,
        max(month_index) as last_month
    from dated
    group by model, has_outcome
),

gaps as (
    select
        *,
        month_index - lag(month_index) over (
            partition by model, record_id, has_outcome order by month_index
        ) as gap
    from dated
),

crowded_records as (
    select
        model,
        record_id,
        has_outcome,
        case
            {% for months in [12, 6, 3] %}
            when max(gap % {{ months }}) = 0 then {{ months }}
            {% endfor %}
            else 1
        end as period_months
    from gaps
    where gap is not null
    group by model, record_id, has_outcome
    having min(gap) < {{ horizon }}
),

strides as (
    select
        records.*,
        -- Where the model's dates span less than a horizon, each record still counts once.
        least(
            ceil({{ horizon }} / period_months),
            floor(spans.last_month / period_months) - floor(spans.first_month / period_months) + 1
        ) as stride,
        {{ creditmart.uniform_key('records.record_id') }} as phase
    from crowded_records as records
    inner join spans on records.model = spans.model and records.has_outcome = spans.has_outcome
)

select
    dated.model,
    dated.record_id,
    dated.as_of
from dated
inner join strides
    on
        dated.model = strides.model
        and dated.record_id = strides.record_id
        and dated.has_outcome = strides.has_outcome
where (floor(dated.month_index / period_months) + floor(phase * stride)) % stride != 0
