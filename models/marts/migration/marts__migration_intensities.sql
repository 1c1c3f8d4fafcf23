-- One row per source, year and pair of grades: the generator of the duration method.
with states as (
    select * from {{ ref('work__migration_states') }}
    where kind <> 'withdrawn'
),

spells as (
    select
        'ratings' as source,
        as_of,
        least(end_date, (select max(as_of) from {{ ref('input__ratings') }})) as end_date,
        grade_rank,
        next_rank,
        1 as spells
    from {{ ref('work__rating_spells') }}
    union all
    select
        source,
        {{ creditmart.month_end('month_index') }},
        {{ creditmart.month_end('end_month') }},
        grade_rank,
        next_rank,
        spells
    from {{ ref('work__period_moves') }}
    where next_rank is not null
),

-- Spells that touch the same years add up, with their dates as day numbers.
like_spells as (
    select
        source,
        grade_rank,
        next_rank,
        {{ creditmart.rating_year('as_of + 1') }} as first_year,
        {{ creditmart.rating_year('end_date') }} as last_year,
        sum(spells) as spells,
        sum(spells * (as_of - date '2000-01-01')) as start_days,
        sum(spells * (end_date - date '2000-01-01')) as end_days,
        min(as_of) as first_date,
        max(end_date) as last_date
    from spells
    where as_of < end_date
    group by source, grade_rank, next_rank, first_year, last_year
),

spell_years as (
    select
        *,
        unnest(generate_series(first_year, last_year)) as year
    from like_spells
),

-- A spell's days in each year that it touches. Its move counts in the year of its end.
yearly as (
    select
        source,
        {{ creditmart.year_end('year - 1') }} as as_of,
        {{ creditmart.year_end('year') }} as closing,
        grade_rank as from_rank,
        case when year = last_year then next_rank end as to_rank,
        sum(spells) as moves,
        sum(
            if(year = last_year, end_days, spells * (closing - date '2000-01-01'))
            - if(year = first_year, start_days, spells * (as_of - date '2000-01-01'))
        ) as days,
        min(first_date) as first_date,
        max(last_date) as last_date
    from spell_years
    group by source, year, from_rank, to_rank
),

-- A year that the data covers only in part counts in the pooled rows alone.
periods as (
    select * from yearly
    qualify
        as_of >= min(first_date) over (partition by source)
        and closing <= max(last_date) over (partition by source)
    union all
    select * replace (null as as_of) from yearly
),

cells as (
    select
        periods.source,
        periods.as_of,
        periods.from_rank,
        ends.grade_rank as to_rank,
        ends.grade as to_grade,
        sum(case
            when periods.to_rank is null or periods.to_rank = periods.from_rank then 0
            when ends.grade_rank in (periods.from_rank, periods.to_rank) then periods.moves
            else 0
        end) as moves,
        sum(periods.days) / 365.25e0 as years_at_risk
    from periods
    inner join states as ends on periods.source = ends.source
    group by periods.source, periods.as_of, periods.from_rank, ends.grade_rank, ends.grade
)

select
    cells.source,
    cells.as_of,
    states.grade as from_grade,
    cells.to_grade,
    cells.from_rank,
    cells.to_rank,
    cast(cells.moves as bigint) as moves,
    cells.years_at_risk,
    case when cells.from_rank = cells.to_rank then -cells.moves else cells.moves end
    / cells.years_at_risk as intensity
from cells
inner join states on cells.source = states.source and cells.from_rank = states.grade_rank
