-- One row per rating model version, split, actual grade and predicted grade that occur together.
with counts as (
    select
        model,
        version,
        split,
        as_of,
        is_independent,
        cast(outcome as int) as actual_rank,
        cast(round(prediction) as int) as predicted_rank,
        grade as predicted_grade,
        count(*) as observations
    from {{ ref('marts__scores') }}
    where target = 'rating' and outcome is not null
    group by all
),

cells as (
    select
        model,
        version,
        split,
        actual_rank,
        predicted_rank,
        predicted_grade,
        cast(sum(observations) as bigint) as observations
    from {{ creditmart.by_slice('counts') }}
    where as_of is null
    group by all
)

select
    cells.model,
    cells.version,
    cells.split,
    grades.grade as actual_grade,
    cells.predicted_grade,
    cells.actual_rank,
    cells.predicted_rank,
    cells.observations,
    cells.observations / sum(cells.observations) over (
        partition by cells.model, cells.version, cells.split, cells.actual_rank
    ) as share
from cells
left join {{ ref('work__validated_grades') }} as grades
    on
        cells.model = grades.model
        and cells.version = grades.version
        and cells.actual_rank = grades.grade_rank
order by cells.model, cells.version, cells.split, cells.actual_rank, cells.predicted_rank
