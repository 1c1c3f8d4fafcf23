-- One row per basis, open loan and earlier date that a probation or a test of staging looks at.
{% set probation = creditmart.setting('provisions.probation_months') %}
{% set is_lifetime = creditmart.setting('provisions.staging') == 'lifetime' %}

with valued as (
    select distinct
        terms.basis,
        {{ creditmart.month_index('terms.as_of') }} as month_index
    from {{ ref('work__provision_terms') }} as terms
    inner join {{ ref('work__bases') }} as bases on terms.basis = bases.basis
    where terms.source = 'tape' and bases.backtest_years is null
),

wanted as (
    select
        valued.basis,
        dates.as_of,
        true as is_whole,
        0e0 as obligor_share
    from valued
    inner join {{ ref('work__tape_dates') }} as dates
        on
            valued.month_index - {{ creditmart.month_index('dates.as_of') }}
            between 1 and {{ probation }}
    union all
    select
        'current' as basis,
        dates.as_of,
        false as is_whole,
        followed.obligor_share
    from {{ ref('work__tape_dates') }} as dates
    cross join {{ creditmart.backtest_sample(ref('core__loans'), ref('core__tape')) }} as followed
),

dates as (
    select
        wanted.basis,
        wanted.as_of,
        models.model,
        models.version,
        max(wanted.is_whole) as is_whole,
        max(wanted.obligor_share) as obligor_share
    from wanted
    left join {{ ref('work__basis_models') }} as models
        on wanted.basis = models.basis and models.target = 'behaviour'
    where {{ not creditmart.is_cecl() }}
    group by wanted.basis, wanted.as_of, models.model, models.version
),

periods as (
    select
        dates.basis,
        dates.model,
        dates.version,
        periods.loan_id as exposure_id,
        periods.obligor_id,
        'tape' as source,
        periods.as_of,
        loans.split_key < dates.obligor_share as is_tested,
        periods.exposure_class,
        periods.in_default as is_defaulted,
        periods.next_default_date,
        periods.days_past_due,
        loans.origination_pd as given_pd,
        periods.months_on_book as age,
        {{ creditmart.months_left('periods.as_of', 'periods.maturity_date') }} as months_left,
        {{ creditmart.matrix_rate('periods') }} as matrix_rate
        {{ creditmart.segment_columns('periods') }}
    from {{ ref('core__loan_periods') }} as periods
    inner join dates on periods.as_of = dates.as_of
    inner join {{ ref('core__loans') }} as loans on periods.loan_id = loans.loan_id
    where periods.is_open and (dates.is_whole or loans.split_key < dates.obligor_share)
),

scored as (
    select
        loans.*,
        flags.is_forborne,
        flags.is_on_watchlist,
        flags.is_impaired_at_origination,
        scores.one_year_pd as pd,
        scores.one_year_pd,
        {{ creditmart.hazard_risk(creditmart.through_the_cycle_pd('scores')) }} as risk,
        loans.days_past_due > 0 as is_late,
        loans.age as months_on_book
    from {{ creditmart.with_expected_pds('periods', ref('work__origination_pds'),
        ref('work__basis_models'), ref('work__basis_parameters')) }} as loans
    left join {{ ref('marts__scores') }} as scores
        on
            loans.model = scores.model
            and loans.version = scores.version
            and loans.exposure_id = scores.record_id
            and loans.as_of = scores.as_of
    left join {{ ref('work__staging_flags') }} as flags
        on
            loans.exposure_id = flags.exposure_id
            and loans.as_of = flags.as_of
            and flags.source = 'tape'
),

compared as (
    {% if is_lifetime %}
    select *
    from {{ creditmart.with_average_pd(
        'scored', ref('work__basis_parameters'), '0', 'compared_pd') }} as averaged
    {% else %}
    select
        *,
        pd as compared_pd
    from scored
    {% endif %}
),

reasoned as (
    select
        *,
        {{ creditmart.own_stage_reason() }} as own_reason
    from compared
)

select
    basis,
    exposure_id,
    as_of,
    {{ creditmart.reason_by_obligor('basis, as_of, obligor_id') }} as reason,
    is_tested,
    next_default_date,
    exposure_class
    {{ creditmart.segment_columns() }}
from reasoned
