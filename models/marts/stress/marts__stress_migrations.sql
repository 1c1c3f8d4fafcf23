-- One row per scenario, quarter, rating system and pair of grades.
with matrices as (
    select
        source,
        from_grade,
        to_grade,
        from_rank,
        to_rank,
        -- The chance of ending in this grade or a worse one. Rounding makes the first exactly 1.
        least(1, round(sum(share) over (
            partition by source, from_rank order by to_rank desc
        ), 14)) as tail
    from {{ ref('marts__migrations') }}
    where method = 'cohort_adjusted' and years = 1 and as_of is null
),

thresholds as (
    select
        *,
        {{ creditmart.normal_inv('tail') }} as threshold
    from matrices
),

shifted as (
    select
        results.scenario,
        results.as_of,
        results.quarter,
        thresholds.*,
        thresholds.threshold + results.pd_shift as shifted_threshold
    from {{ ref('marts__stress_results') }} as results
    cross join thresholds
    where results.dimension = 'all' and results.pd_shift is not null
),

tails as (
    select
        *,
        {{ creditmart.normal_cdf('shifted_threshold') }} as shifted_tail
    from shifted
)

select
    scenario,
    as_of,
    quarter,
    source,
    from_grade,
    to_grade,
    from_rank,
    to_rank,
    greatest(shifted_tail - lead(shifted_tail, 1, 0) over (
        partition by scenario, quarter, source, from_rank order by to_rank
    ), 0) as share
from tails
order by scenario, quarter, source, from_rank, to_rank
