-- One row per performing rating: how long it stood, and what followed it.
{% set stale_months = creditmart.setting('migration.stale_months') %}

with spellings as (
    select distinct
        unnest(spellings) as spelling,
        grade_rank,
        is_default
    from {{ ref('work__rating_scale') }}
),

-- A withdrawal has no rank.
events as (
    select
        ratings.obligor_id,
        ratings.as_of,
        spellings.grade_rank,
        spellings.is_default
    from {{ ref('input__ratings') }} as ratings
    left join spellings on ratings.grade = spellings.spelling
    where ratings.as_of is not null and {{ creditmart.has_column('ratings', 'obligor_id') }}
),

followed as (
    select
        *,
        lead(as_of) over by_date as next_date,
        lead(grade_rank) over by_date as next_rank,
        cast(as_of + interval '{{ stale_months }}' month as date) as stale_date
    from events
    window by_date as (partition by obligor_id order by as_of, grade_rank nulls first)
)

select
    obligor_id,
    as_of,
    grade_rank,
    least(next_date, stale_date) as end_date,
    case when next_date <= stale_date then next_rank end as next_rank
from followed
where not is_default
