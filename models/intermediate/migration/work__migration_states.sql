-- One row per source and state: its grades, then default, then withdrawn.
with grades as (
    select
        'ratings' as source,
        grade,
        grade_rank
    from {{ ref('work__rating_scale') }}
    where not is_default
    union all
    select
        scale.model,
        scale.grade,
        scale.grade_rank
    from {{ ref('marts__master_scale') }} as scale
    inner join {{ ref('work__graded_models') }} as models
        on scale.model = models.model and scale.version = models.version
    where models.target = 'behaviour' and models.model <> 'ratings'
),

defaults as (
    select
        source,
        case
            when source = 'ratings'
                then (
                    select grade from {{ ref('work__rating_scale') }}
                    where is_default
                )
            else 'default'
        end as grade,
        max(grade_rank) + 1 as grade_rank
    from grades
    group by source
)

select
    *,
    'performing' as kind
from grades
union all
select
    *,
    'default'
from defaults
union all
select
    source,
    'withdrawn',
    grade_rank + 1,
    'withdrawn'
from defaults
