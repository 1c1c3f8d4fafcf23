-- One row per default vintage, segment and month in default.
{% set cell = 'vintage, dimension, segment' %}

with workouts as (
    select
        *,
        make_date(year(default_date), 1, 1) as default_year
    from {{ ref('marts__lgd_workouts') }}
    where is_usable
),

events as (
    -- What happens to a workout at each age: it leaves observation, leaves the open ones, pays.
    select
        loan_id,
        default_date,
        months_observed as age,
        'last_seen' as event,
        1e0 as size
    from workouts
    union all
    select
        loan_id,
        default_date,
        coalesce(months_to_resolve, months_observed) as age,
        case
            when outcome = 'cured' then 'cured' when is_resolved then 'lost' else 'still_open'
        end as event,
        1e0 as size
    from workouts
    union all
    select
        flows.loan_id,
        flows.default_date,
        flows.months_in_default as age,
        flows.kind as event,
        flows.present_value / workouts.ead as size
    from {{ ref('marts__lgd_cashflows') }} as flows
    inner join workouts
        on flows.loan_id = workouts.loan_id and flows.default_date = workouts.default_date
    where flows.months_in_default <= workouts.months_observed
),

totals as (
    select
        default_year as vintage,
        age,
        event,
        loss_group,
        sum(size) as size
        {{ creditmart.segment_columns() }}
    from events
    inner join workouts
        on events.loan_id = workouts.loan_id and events.default_date = workouts.default_date
    group by
        grouping sets ((default_year), ()), age, event, loss_group
        {{ creditmart.segment_columns() }}
),

cells as (
    select * from {{ creditmart.by_loss_group('totals', with_segments=true) }}
),

by_age as (
    -- A join on the ages, so that a month in which nothing happens has its row too.
    select
        {{ cell }},
        ages.months,
        sum(size) filter (event = 'last_seen') as workouts,
        sum(size) filter (event in ('cured', 'lost', 'still_open')) as at_risk,
        {% for name, kinds in {
            'cures': "'cured'",
            'resolutions': "'cured', 'lost'",
            'recoveries': "'recovery', 'collateral_sale', 'cure'",
            'sales': "'collateral_sale'",
            'costs': "'cost', 'indirect_cost'",
        }.items() %}
        coalesce(sum(size) filter (age = ages.months and event in ({{ kinds }})), 0) as {{ name }},
        {% endfor %}
        coalesce(sum(size) filter (age = ages.months and event = 'drawing'), 0) as drawings
    from cells
    inner join {{ creditmart.months_up_to('age', 'totals') }} as ages on cells.age >= ages.months
    group by {{ cell }}, ages.months
),

hazards as (
    select
        *,
        coalesce(product(1 - coalesce(resolutions / at_risk, 0)) over (
            partition by {{ cell }} order by months
            rows between unbounded preceding and 1 preceding
        ), 1) as open_before
    from by_age
)

select
    {{ cell }},
    months as months_in_default,
    cast(workouts as bigint) as workouts,
    cast(coalesce(at_risk, 0) - resolutions as bigint) as open_workouts,
    1 - open_before * (1 - coalesce(resolutions / at_risk, 0)) as resolved_rate,
    least(sum(open_before * coalesce(cures / at_risk, 0)) over so_far, 1) as cure_rate,
    sum(recoveries / workouts) over so_far as recovery_rate,
    sum(sales / workouts) over so_far as collateral_recovery_rate,
    sum(costs / workouts) over so_far as cost_rate,
    sum(drawings / workouts) over so_far as drawing_rate
from hazards
window so_far as (partition by {{ cell }} order by months)
