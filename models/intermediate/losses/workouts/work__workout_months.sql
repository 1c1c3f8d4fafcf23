-- One row per workout with a positive EAD and month from its default to its end.
with workouts as (
    select
        loan_id,
        default_date,
        ead,
        greatest(
            months_open,
            coalesce({{ creditmart.months_between('default_date', 'end_date') }}, months_observed)
        ) as last_age
    from {{ ref('work__workouts') }}
    where ead > 0
),

flows as (
    select
        loan_id,
        default_date,
        months_in_default,
        sum(case when kind in ('recovery', 'collateral_sale') then amount end) as received,
        sum(case when kind = 'collateral_sale' then amount end) as sale_proceeds,
        sum(case when kind in ('cost', 'indirect_cost') then present_value end) as costs,
        sum(case
            when kind in ('recovery', 'collateral_sale', 'cure') then present_value
            else -present_value
        end) as net_recovery
    from {{ ref('marts__lgd_cashflows') }}
    group by loan_id, default_date, months_in_default
)

select
    workouts.loan_id,
    workouts.default_date,
    ages.months as months_in_default,
    coalesce(sum(received) over so_far, 0) / ead as recovered_share,
    coalesce(sum(sale_proceeds) over so_far, 0) / ead as sale_share,
    coalesce(sum(costs) over so_far, 0) / ead as cost_share,
    1 - coalesce(sum(net_recovery) over so_far, 0) / ead as lgd_raw
from workouts
inner join {{ creditmart.months_up_to('last_age', 'workouts') }} as ages
    on workouts.last_age >= ages.months
left join flows
    on
        workouts.loan_id = flows.loan_id
        and workouts.default_date = flows.default_date
        and ages.months = flows.months_in_default
window so_far as (partition by workouts.loan_id, workouts.default_date order by ages.months)
