-- One row per model, grade and year. A grade that never had a member has one row, without a date.
with outside_grades as (
    select * from {{ ref('work__input_scales') }}
    where origin = 'predictions'
),

scored_grades as (
    select
        models.model,
        models.version,
        models.horizon_months,
        scale.grade,
        scale.grade_rank,
        scale.pd as stated_pd
    from {{ ref('work__graded_models') }} as models
    inner join {{ ref('marts__master_scale') }} as scale
        on models.model = scale.model and models.version = scale.version
    where models.version > 0 or models.model not in (select model from outside_grades)
    union all
    select
        models.model,
        models.version,
        models.horizon_months,
        scale.grade,
        scale.grade_rank,
        {{ creditmart.pd_over('scale.stated_pd', creditmart.setting('horizon_months'), 12) }}
    from {{ ref('work__graded_models') }} as models
    inner join outside_grades as scale on models.model = scale.model and models.version = 0
),

grades as (
    select
        'scores' as origin,
        *
    from scored_grades
    union all by name
    select
        'ratings' as origin,
        'ratings' as model,
        grade,
        grade_rank,
        stated_pd
    from {{ ref('work__rating_scale') }}
    where not is_default
    union all by name
    select
        'grade_history' as origin,
        model,
        grade,
        grade_rank,
        stated_pd
    from {{ ref('work__input_scales') }}
    where origin = 'grade_history'
),

dated_counts as (
    select
        'scores' as origin,
        scale.model,
        scale.grade,
        sums.as_of,
        sums.weight as obligors,
        sums.outcome_sum as defaults
    from {{ ref('work__validation_sums') }} as sums
    inner join scored_grades as scale
        on
            sums.model = scale.model
            and sums.version = scale.version
            and sums.grade = {{ creditmart.grade_label('scale.grade') }}
    where sums.is_independent and sums.observations > 0
    union all
    select
        'ratings',
        'ratings',
        scale.grade,
        moves.as_of,
        moves.obligors,
        case when ends.is_default then moves.obligors else 0 end
    from {{ ref('work__migration_counts') }} as moves
    inner join {{ ref('work__rating_scale') }} as scale on moves.from_rank = scale.grade_rank
    left join {{ ref('work__rating_scale') }} as ends on moves.to_rank = ends.grade_rank
    where moves.source = 'ratings' and moves.years = 1
    union all
    select
        'grade_history',
        model,
        grade,
        as_of,
        obligors,
        defaults
    from {{ ref('input__grade_history') }}
),

yearly_counts as (
    select
        origin,
        model,
        grade,
        max(max(as_of)) over (partition by origin, model, year(as_of)) as as_of,
        sum(obligors) as obligors,
        sum(defaults) as defaults
    from dated_counts
    group by origin, model, grade, year(as_of)
)

select
    -- A name that two origins share stays with the scored model.
    case
        when grades.origin = max(grades.origin) over (partition by grades.model) then grades.model
        else concat(grades.model, ' (', grades.origin, ')')
    end as model,
    coalesce(grades.version, 0) as version,
    grades.origin,
    coalesce(grades.horizon_months, 12) as horizon_months,
    grades.grade,
    grades.grade_rank,
    grades.stated_pd,
    counts.as_of,
    coalesce(counts.obligors, 0) as obligors,
    coalesce(counts.defaults, 0) as defaults
from grades
left join yearly_counts as counts
    on grades.origin = counts.origin and grades.model = counts.model and grades.grade = counts.grade
