-- One row per date of the tape, and per date that is missing from it.
{% set min_loans = 20 %}

with calendar as (
    select unnest(generate_series(first_month, last_month, period_months)) as month_index
    from {{ ref('core__tape') }}
),

dates as (
    select
        coalesce(expected.as_of, totals.as_of) as as_of,
        coalesce(loans, 0) as loans,
        balance,
        {{ creditmart.ratio('balance', 'loans') }} as mean_balance
    from (select {{ creditmart.month_end('month_index') }} as as_of from calendar) as expected
    full join {{ ref('work__tape_dates') }} as totals on expected.as_of = totals.as_of
),

compared as (
    select
        *,
        {{ creditmart.ratio('loans', 'lag(loans) over by_date') }} - 1 as loans_change,
        {{ creditmart.ratio('balance', 'lag(balance) over by_date') }} - 1 as balance_change,
        -- A book that grows or runs off is never below the dates on both sides of it. The last
        -- date has only one side, and is compared with the date before.
        case
            when lead(loans) over by_date is null then lag(loans) over by_date
            when lag(loans) over by_date is not null
                then least(max(loans) over earlier, max(loans) over later)
        end as usual_loans,
        {{ creditmart.ratio('mean_balance', 'lag(mean_balance) over by_date') }} as balance_step
    from dates
    window
        by_date as (order by as_of),
        earlier as (order by as_of rows between 3 preceding and 1 preceding),
        later as (order by as_of rows between 1 following and 3 following)
),

shortfalls as (
    select
        *,
        usual_loans >= {{ min_loans }} as has_enough_loans,
        case when has_enough_loans then 1 - loans / usual_loans end as shortfall,
        has_enough_loans and balance_step not between 0.5 and 2 as has_jump
    from compared
)

select
    as_of,
    loans,
    balance,
    loans_change,
    balance_change,
    case
        when loans = 0 or shortfall >= 0.25 or has_jump then 'red'
        when shortfall >= 0.1 then 'amber'
        else 'green'
    end as light,
    case
        when loans = 0 then 'The tape has no row for this date.'
        when shortfall >= 0.1
            then format('{:.0f}% fewer loans than on the dates around it.', 100 * shortfall)
        when has_jump
            then format('The mean balance is {:.3g} times that of the date before.', balance_step)
    end as note
from shortfalls
order by as_of
