-- One row per version and grade, or pool or class of a loss model.
with used as (
    select
        model,
        version,
        task,
        grade,
        sum(scored_prediction_sum) / sum(scored_weight) as prediction
    from {{ ref('work__validation_sums') }}
    group by model, version, task, grade
),

scales as (
    select
        scale.model,
        scale.version,
        scale.grade,
        scale.grade_rank,
        'master scale' as ordered_by
    from {{ ref('marts__master_scale') }} as scale
    inner join {{ ref('work__validated_models') }} as models
        on scale.model = models.model and scale.version = models.version
    where not models.has_own_grades
    union all by name
    select
        *,
        'rating scale' as ordered_by
    from {{ creditmart.version_table(
        ref('scoring__tables'), 'grades', {'grade': 'varchar', 'grade_rank': 'int'}) }}
    union all by name
    select distinct
        model,
        0 as version,
        grade,
        grade_rank,
        ordered_by
    from {{ ref('work__grade_history') }}
    where grade_rank is not null
    union all by name
    select
        * exclude (origin, stated_pd),
        0 as version
    from {{ ref('work__input_scales') }}
    where origin = 'predictions'
),

placed as (
    select * replace ({{ creditmart.grade_label('grade') }} as grade)
    from scales
)

select * from placed
union all
-- Loss classes, and the master scale's grades where only some records brought their own.
select
    used.model,
    used.version,
    used.grade,
    cast(
        row_number() over (
            partition by used.model, used.version order by used.prediction, used.grade
        ) + (
            select count(*) from placed as better
            where better.model = used.model and better.version = used.version
        ) as int
    ),
    if(used.task = 'loss', 'prediction', null)
from used
anti join placed on {{ creditmart.same_keys(['model', 'version', 'grade'], 'used', 'placed') }}
