-- One row per model version to validate, from the scores or from the grade history.
{% set stated = [] %}
{% for model, philosophy in creditmart.setting('validation.philosophy').items() %}
{% do stated.append({'model': model, 'philosophy': philosophy}) %}
{% endfor %}

with history_grades as (
    select
        model,
        count(distinct pd) as pds,
        count(distinct year(as_of)) as years
    from {{ ref('work__grade_history') }}
    group by model, grade
),

-- PDs that stay the same from year to year do not claim to follow the cycle.
fixed_pds as (
    select model
    from history_grades
    group by model
    having max(pds) = 1 and max(years) > 1
),

outside_dates as (
    select
        model,
        has_train,
        first_date,
        grade is not null as has_own_grade
    from {{ ref('work__outside_grades') }}
    union all
    select
        model,
        false,
        as_of,
        true
    from {{ ref('work__grade_history') }}
),

outside as (
    select
        model,
        0 as version,
        bool_or(has_own_grade) as has_own_grades,
        bool_or(has_train) as has_train,
        min(first_date) as first_date
    from outside_dates
    group by model
),

models as (
    select
        model,
        version,
        target,
        task,
        is_champion,
        false as is_history
    from {{ ref('scoring__models') }}
    union all
    select distinct
        model,
        0,
        'pd',
        'pd',
        false,
        true
    from {{ ref('work__grade_history') }}
)

select
    models.*,
    coalesce(outside.has_own_grades, false) as has_own_grades,
    coalesce(outside.has_train, true) as has_train,
    outside.first_date,
    -- A constant baseline is fenced on both sides, or no shift could ever leave its bin.
    if(
        len(decile_lows) = 1, [decile_lows[1], nextafter(decile_lows[1], 1e308)], decile_lows[2:]
    ) as edges,
    profiles.pools,
    case
        when models.task != 'pd' then null
        when stated.philosophy is not null then stated.philosophy
        when models.model in (select fixed_pds.model from fixed_pds) then 'through_the_cycle'
        else 'point_in_time'
    end as philosophy,
    stated.philosophy is not null as is_philosophy_stated
from models
left join {{ creditmart.inline_table(
    stated, {'model': 'string', 'philosophy': 'string'}) }} as stated
    on models.model = stated.model
left join outside on models.model = outside.model and models.version = outside.version
left join {{ ref('work__score_profiles') }} as profiles
    on models.model = profiles.model and models.version = profiles.version
