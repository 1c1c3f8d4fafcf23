-- One row per source, cohort, horizon and move that some obligor made.
{% set horizons = ([1] + creditmart.setting('migration.years')) | unique | list %}
{% set end_month = creditmart.setting('migration.year_end_month') %}
{% set tape = ref('core__tape') %}

with last_years as (
    select
        'ratings' as source,
        {{ creditmart.rating_year('max(as_of) + 1') }} - 1 as last_year
    from {{ ref('input__ratings') }}
    union all
    select
        models.model,
        -- A quarterly or yearly tape has reached a year end once no further period fits before it.
        cast(floor((tape.last_month + tape.period_months - {{ end_month }}) / 12) as int)
    from {{ ref('work__graded_models') }} as models
    cross join {{ tape }} as tape
    where models.target = 'behaviour' and models.model <> 'ratings'
),

year_end_grades as (
    select
        'ratings' as source,
        obligor_id,
        {{ creditmart.each_value(creditmart.numbers_between(
            creditmart.rating_year('as_of'), creditmart.rating_year('end_date') ~ ' - 1')) }} as year,
        grade_rank
    from {{ ref('work__rating_spells') }}
    union all
    select
        scores.model,
        scores.record_id,
        {{ creditmart.rating_year('scores.as_of') }},
        -- A loan may be reported more often than the tape's other loans.
        max_by(states.grade_rank, scores.as_of)
    from {{ ref('marts__scores') }} as scores
    inner join {{ ref('work__graded_models') }} as models
        on scores.model = models.model and scores.version = models.version
    inner join {{ ref('work__migration_states') }} as states
        on scores.model = states.source and scores.grade = states.grade
    where
        models.target = 'behaviour'
        and ({{ end_month + 12 }} - month(scores.as_of)) % 12
        < (select period_months from {{ tape }})
    group by scores.model, scores.record_id, {{ creditmart.rating_year('scores.as_of') }}
),

default_years as (
    select
        'ratings' as source,
        ratings.obligor_id,
        {{ creditmart.rating_year('ratings.as_of') }} as year
    from {{ ref('input__ratings') }} as ratings
    where
        ratings.grade in (
            select {{ creditmart.each_value('spellings') }}
            from {{ ref('work__rating_scale') }}
            where is_default
        )
    union all
    select
        last_years.source,
        episodes.loan_id,
        {{ creditmart.rating_year('episodes.default_date') }}
    from {{ ref('core__default_episodes') }} as episodes
    cross join last_years
    where last_years.source <> 'ratings'
),

default_spans as (
    select
        *,
        lag(year, 1, 0) over (partition by source, obligor_id order by year) as from_year
    from default_years
),

next_defaults as (
    select
        grades.*,
        defaults.year as default_year
    from year_end_grades as grades
    left join default_spans as defaults
        on
            grades.source = defaults.source
            and grades.obligor_id = defaults.obligor_id
            and grades.year >= defaults.from_year
            and grades.year < defaults.year
),

starts as (
    select
        next_defaults.*,
        last_years.last_year,
        {{ creditmart.each_value(creditmart.list_of(horizons)) }} as years
    from next_defaults
    inner join last_years on next_defaults.source = last_years.source
),

moves as (
    select
        starts.source,
        starts.years,
        starts.year,
        starts.grade_rank,
        starts.default_year <= starts.year + starts.years as has_defaulted,
        ends.grade_rank as end_rank,
        count(*) as obligors
    from starts
    left join year_end_grades as ends
        on
            starts.source = ends.source
            and starts.obligor_id = ends.obligor_id
            and starts.year + starts.years = ends.year
    where starts.year + starts.years <= starts.last_year
    group by starts.source, starts.years, starts.year, starts.grade_rank, has_defaulted, end_rank
)

select
    moves.source,
    moves.years,
    {{ creditmart.year_end('moves.year') }} as as_of,
    moves.grade_rank as from_rank,
    case
        when moves.has_defaulted then defaults.grade_rank
        else coalesce(moves.end_rank, defaults.grade_rank + 1)
    end as to_rank,
    cast(sum(moves.obligors) as bigint) as obligors
from moves
inner join {{ ref('work__migration_states') }} as defaults
    on moves.source = defaults.source and defaults.kind = 'default'
group by moves.source, moves.years, moves.year, from_rank, to_rank
