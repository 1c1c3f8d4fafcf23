-- One row per behaviour model, month and move between its grades from one period to the next.
{% set max_rows = creditmart.setting('migration.max_duration_rows') %}

with states as (
    select * from {{ ref('work__migration_states') }}
    where kind <> 'withdrawn'
),

-- Following every period of a large tape would cost more than it could teach.
followed_loans as (
    select loan_id
    from {{ ref('core__loans') }}
    where split_key * (select count(*) from {{ ref('core__loan_periods') }}) < {{ max_rows }}
),

graded_periods as (
    select
        states.source,
        scores.record_id,
        {{ creditmart.month_index('scores.as_of') }} as month_index,
        states.grade_rank
    from {{ ref('marts__scores') }} as scores
    inner join {{ ref('work__graded_models') }} as models
        on scores.model = models.model and scores.version = models.version
    inner join states on scores.model = states.source and scores.grade = states.grade
    where models.target = 'behaviour' and scores.record_id in (select loan_id from followed_loans)
)

select
    periods.source,
    periods.month_index,
    periods.month_index + tape.period_months as end_month,
    periods.grade_rank,
    case
        when episodes.loan_id is null then later.grade_rank else defaults.grade_rank
    end as next_rank,
    count(*) as spells
from graded_periods as periods
cross join {{ ref('core__tape') }} as tape
inner join states as defaults on periods.source = defaults.source and defaults.kind = 'default'
left join graded_periods as later
    on
        periods.source = later.source
        and periods.record_id = later.record_id
        and periods.month_index + tape.period_months = later.month_index
left join {{ ref('core__default_episodes') }} as episodes
    on
        periods.record_id = episodes.loan_id
        and periods.month_index + tape.period_months
        = {{ creditmart.month_index('episodes.default_date') }}
group by periods.source, periods.month_index, end_month, periods.grade_rank, next_rank
