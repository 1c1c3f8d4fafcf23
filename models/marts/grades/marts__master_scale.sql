-- One row per PD model version and grade.
with derived_grades as (
    select
        scale.model,
        scale.version,
        printf('G%02d', scale.grade_rank) as grade,
        scale.grade_rank,
        {% for name in ['pd_low', 'pd_high', 'pd'] %}
        case
            when versions.horizon_months = 12 then scale.{{ name }}
            else {{ creditmart.pd_over('scale.' ~ name, 'versions.horizon_months', 12) }}
        end as {{ name }},
        {% endfor %}
        true as is_derived
    from {{ ref('work__derived_scales') }} as scale
    inner join {{ ref('scoring__models') }} as versions
        on scale.model = versions.model and scale.version = versions.version
)

select * from derived_grades
union all
select
    versions.model,
    versions.version,
    scale.grade,
    scale.grade_rank,
    scale.pd_low,
    scale.pd_high,
    scale.pd,
    false as is_derived
from {{ ref('scoring__models') }} as versions
anti join derived_grades as own on versions.model = own.model and versions.version = own.version
cross join {{ ref('work__given_scale') }} as scale
where
    versions.task = 'pd'
    -- An outside model that grades every record itself is on a scale of its own.
    and (versions.version > 0 or versions.model in (
        select predictions.model from {{ ref('work__outside_grades') }} as predictions
        where predictions.grade is null
    ))
