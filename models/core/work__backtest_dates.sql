-- One row per anniversary of the tape's last date: the dates that provisions are backtested from.
with dates as (
    select
        dates.as_of,
        tape.last_month - {{ creditmart.month_index('dates.as_of') }} as months_seen
    from {{ ref('work__tape_dates') }} as dates
    cross join {{ ref('core__tape') }} as tape
)

select
    as_of,
    cast(least(months_seen / 12, 10) as int) as years_seen,
    obligor_share
from dates
cross join {{ creditmart.backtest_sample(ref('core__loans'), ref('core__tape')) }} as followed
where months_seen > 0 and months_seen % 12 = 0
