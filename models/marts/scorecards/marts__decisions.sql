-- One row per PD version and application, or open performing loan at the tape's last date.
with records as (
    select
        model,
        version,
        record_id,
        as_of,
        split,
        prediction,
        {{ creditmart.decision_score() }} as score
    from {{ ref('marts__scores') }}
    where {{ creditmart.is_decided('target', ref('core__tape')) }}
)

select
    records.*,
    bands.decision,
    bands.credit_limit
from records
inner join {{ ref('marts__decision_bands') }} as bands
    on
        records.model = bands.model
        and records.version = bands.version
        and records.score >= bands.low
        and records.score < bands.high
where bands.split = 'all'
