-- One row per capital requirement.
{% set figures = ['factor', 'pd', 'cumulative_loss', 'total_rwa'] %}

with thresholds as (
    select
        combined_buffer,
        unnest(['cet1', 'tier1', 'total', 'buffer']) as requirement,
        unnest([min_cet1_ratio, min_tier1_ratio, min_total_ratio, combined_buffer]) as minimum
    from {{ creditmart.requirements(ref('policy__capital_parameters')) }}
    where regime = {{ creditmart.own_regime() }}
),

points as (
    select
        figures.*,
        steps.factor,
        thresholds.requirement,
        thresholds.minimum,
        case thresholds.requirement
            when 'cet1' then cet1_ratio
            when 'tier1' then tier1_ratio
            when 'total' then total_ratio
            else buffer_ratio
        end - thresholds.minimum as headroom
    from {{ ref('work__stress_figures') }} as figures
    inner join {{ ref('work__stress_steps') }} as steps on figures.step_id = steps.step_id
    inner join thresholds on thresholds.minimum is not null
    where figures.kind in ('start', 'reverse') and figures.dimension = 'all'
),

intervals as (
    select
        requirement,
        lag(headroom) over rising / nullif(lag(headroom) over rising - headroom, 0) as part,
        {% for name in figures %}
        coalesce((1 - part) * lag({{ name }}) over rising + part * {{ name }}, {{ name }})
            as breach_{{ name }},
        {% endfor %}
        headroom
    from points
    where kind = 'reverse'
    window rising as (partition by requirement order by factor)
    qualify factor = min(case when headroom < 0 then factor end) over (partition by requirement)
),

breaches as (
    select
        starts.as_of,
        starts.requirement,
        starts.minimum,
        starts.headroom,
        starts.pd as start_pd,
        starts.note as start_note,
        intervals.* exclude (requirement, headroom, part),
        -breach_factor as good_side
    from points as starts
    left join intervals on starts.requirement = intervals.requirement and starts.headroom >= 0
    where starts.kind = 'start'
)

select
    as_of,
    requirement,
    minimum,
    headroom,
    breach_factor as factor,
    1 / {{ creditmart.normal_cdf('good_side') }} as return_years,
    breach_pd as pd,
    {{ creditmart.ratio('breach_pd', 'start_pd') }} as pd_multiplier,
    breach_cumulative_loss as loss,
    breach_total_rwa as total_rwa,
    case
        when headroom is null then start_note
        when headroom < 0 then 'It is breached already.'
        when breach_factor is null then 'No shock of up to 8 standard deviations breaches it.'
    end as note
from breaches
order by factor nulls first, requirement
