-- One row per date of the tape.
select
    as_of,
    count(*) as loans,
    sum(balance) as balance
from {{ ref('input__performance') }}
group by as_of
