-- One row per date of the tape.
select
    as_of,
    count(case when is_open then 1 end) as loans,
    sum(case when is_open then balance end) as balance,
    sum(case when is_open then credit_limit end) as credit_limit,
    count(
        case when is_open and not in_default and days_past_due >= 30 then 1 end
    ) as late_loans,
    count(case when is_open and in_default then 1 end) as defaulted_loans,
    sum(case when is_open and in_default then balance else 0 end) as defaulted_balance,
    count(case when as_of = default_date then 1 end) as new_defaults,
    count(closed) as closed_loans
from {{ ref('core__loan_periods') }}
group by as_of
