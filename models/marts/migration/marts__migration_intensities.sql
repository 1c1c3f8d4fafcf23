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

-- A spell's days in each year that it touches. Its move counts in the year of its end.
spell_years as (
    select
        *,
        unnest(range(
            {{ creditmart.rating_year('as_of + 1') }}, {{ creditmart.rating_year('end_date') }} + 1
        )) as year
    from spells
    where as_of < end_date
),

years as (
    select
        range as year,
        {{ creditmart.year_end('range - 1') }} as opening,
        {{ creditmart.year_end('range') }} as closing
    from range(2, 10000)
),

yearly as (
    select
        spell_years.source,
        years.opening as as_of,
        spell_years.grade_rank as from_rank,
        case when spell_years.end_date <= years.closing then spell_years.next_rank end as to_rank,
        sum(spell_years.spells) as moves,
        sum(spell_years.spells * (
            least(spell_years.end_date, years.closing) - greatest(spell_years.as_of, years.opening)
        )) as days,
        min(spell_years.as_of) as first_date,
        max(spell_years.end_date) as last_date,
        years.closing
    from spell_years
    inner join years on spell_years.year = years.year
    group by spell_years.source, years.opening, years.closing, from_rank, to_rank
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
