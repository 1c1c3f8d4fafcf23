-- One row per date that gets capital and provisions.
with tape_dates as (
    select as_of from {{ ref('work__tape_dates') }}
),

year_before as (
    -- The nearest earlier date stands in where the tape skips that month.
    select coalesce(max(tape_dates.as_of), min(tape.first_date)) as as_of
    from {{ ref('core__tape') }} as tape
    left join tape_dates on {{ creditmart.month_index('as_of') }} <= tape.last_month - 12
)

select
    tape_dates.as_of,
    tape_dates.as_of = tape.last_date as is_latest
from tape_dates
cross join {{ ref('core__tape') }} as tape
cross join year_before
where tape_dates.as_of in (tape.last_date, year_before.as_of)
