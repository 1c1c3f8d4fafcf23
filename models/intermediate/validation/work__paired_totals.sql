-- One row per pair of models and split in which they share records with outcomes.
{% set by = ['pair_id', 'split'] %}

with shared as (
    select * from {{ ref('work__paired_scores') }}
),

totals as (
    select
        pair_id,
        split,
        count(*) as shared_records,
        count(*) filter (where is_disputed) as disputed,
        count(*) filter (where is_challengers_own) as challengers_own
    from shared
    group by pair_id, split
)

select
    totals.*,
    {{ creditmart.star_except('pair_id, split', of='errors') }}
from totals
left join {{ creditmart.error_differences('(select * from shared where not is_pd)', by) }} as errors
    on {{ creditmart.same_keys(by, 'totals', 'errors') }}
