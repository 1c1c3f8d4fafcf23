-- One row per loss group and month in default: what became of the workouts that were open then.
{# In a book that has more, fewer workouts than this at an age settle nothing for the others. #}
{% set min_at_risk = 5 %}

with steps as (
    select
        workouts.loss_group,
        workouts.outcome,
        workouts.lgd as final_lgd,
        months.months_in_default as age,
        coalesce(months.months_in_default = workouts.months_to_resolve, false) as resolves,
        greatest(months.lgd_raw, 0) as loss_after,
        lag(greatest(months.lgd_raw, 0)) over (
            partition by months.loan_id, months.default_date order by months.months_in_default
        ) as loss_before
    from {{ ref('work__workout_months') }} as months
    inner join {{ ref('marts__lgd_workouts') }} as workouts
        on months.loan_id = workouts.loan_id and months.default_date = workouts.default_date
    where
        workouts.is_usable
        and months.months_in_default <= coalesce(months_to_resolve, months_observed)
),

totals as (
    select
        loss_group,
        age,
        count(*) as at_risk,
        sum(case when resolves then 1 else 0 end) as resolutions,
        sum(case when resolves and outcome = 'cured' then 1 else 0 end) as cures,
        sum(loss_before) as loss_before,
        sum(case when resolves then 0 else loss_after end) as loss_carried,
        sum(case when resolves then final_lgd else 0 end) as loss_taken,
        sum(case when resolves and outcome = 'cured' then final_lgd else 0 end) as loss_on_cures
    from steps
    where age > 0
    group by loss_group, age
),

ages as (
    select
        dimension,
        segment,
        age,
        {% for measure in ['at_risk', 'resolutions', 'cures', 'loss_before', 'loss_carried',
            'loss_taken', 'loss_on_cures'] %}
        sum({{ measure }}) as {{ measure }},
        {% endfor %}
        sum(at_risk) < {{ min_at_risk }}
        and not {{ creditmart.is_thin('max(sum(at_risk)) over (partition by dimension, segment)') }}
            as is_thin
    from {{ creditmart.by_loss_group('totals') }}
    group by dimension, segment, age
),

factors as (
    -- As in a chain ladder: the shares of last month's loss that this month settles or carries on.
    select
        dimension,
        segment,
        age,
        at_risk,
        case when is_thin then 0 else resolutions end as resolved,
        1 - resolved / at_risk as stays_open,
        case when is_thin then 0 else cures / at_risk end as cure_hazard,
        case when is_thin then 0 else loss_before end as base,
        coalesce({{ creditmart.ratio('loss_carried', 'base') }}, 1) as carried,
        coalesce({{ creditmart.ratio('loss_taken', 'base') }}, 0) as taken,
        coalesce({{ creditmart.ratio('loss_on_cures', 'base') }}, 0) as on_cures
    from ages
),

paths as (
    select
        later.*,
        starts.age - 1 as months_in_default,
        coalesce(product(later.carried) over until_then, 1) as loss_left,
        coalesce(product(later.stays_open) over until_then, 1) as open_left
    from factors as starts
    inner join factors as later
        on
            starts.dimension = later.dimension
            and starts.segment = later.segment
            and starts.age <= later.age
    window until_then as (
        partition by starts.dimension, starts.segment, starts.age order by later.age
        rows between unbounded preceding and 1 preceding
    )
)

select
    dimension,
    segment,
    months_in_default,
    cast(sum(resolved) as bigint) as resolved_later,
    least(sum(open_left * cure_hazard), 1) as cure_probability,
    -- What is still open at the oldest age seen keeps the loss that it has then.
    sum(loss_left * taken) + product(carried) as loss_factor,
    sum(loss_left * on_cures) as cured_loss_factor,
    product(stays_open) as unseen_share,
    {{ creditmart.thin_note('max(at_risk)', 'workouts of this age') }} as note
from paths
group by dimension, segment, months_in_default
