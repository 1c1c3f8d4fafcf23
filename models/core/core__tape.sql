-- One row: the tape's span, and the length of its periods.
with some_loans as (
    -- A few thousand loans settle the period without sorting the whole tape.
    select loan_id
    from {{ ref('core__loans') }}
    where last_month > first_month
    order by split_key, loan_id
    limit 5000
),

steps as (
    select
        {{ creditmart.month_index('as_of') }}
        - lag({{ creditmart.month_index('as_of') }})
            over (partition by tape.loan_id order by as_of) as months
    from {{ ref('input__performance') }} as tape
    inner join some_loans on tape.loan_id = some_loans.loan_id
),

commonest_step as (
    select months
    from steps
    where months is not null
    group by months
    order by count(*) desc, months asc
    limit 1
),

span as (
    select
        min(as_of) as first_date,
        max(as_of) as last_date
    from {{ ref('work__tape_dates') }}
)

select
    first_date,
    last_date,
    {{ creditmart.month_index('first_date') }} as first_month,
    {{ creditmart.month_index('last_date') }} as last_month,
    case
        when first_date is null then null
        when months % 12 = 0 then 12
        when months = 6 then 6
        when months % 3 = 0 then 3
        else 1
    end as period_months
from span
left join commonest_step on true
