-- One row per open, performing loan, reporting date and year of its remaining life.
{% set open_ended = 12 * creditmart.setting('lifetimes.open_ended_years') %}
{# The behaviour champion's stored hazards, as SQL. Without one, the first year's PD stays the same
   and nothing is prepaid. The trend is held from the last year that had enough events. #}
{% set yearly = {'default': 'one_year_pd', 'prepayment': '0e0'} %}
{% for event, stored in creditmart.rows(
    'select * from ' ~ ref('registry__hazards') ~ ' join ' ~ ref('scoring__models')
    ~ " using (model, version) where target = 'behaviour' and is_champion order by term"
) | groupby('event') %}
{% set terms = dict(
    creditmart.hazard_terms('least(year, %d)' % stored[0].last_year), intercept='1') %}
{% set parts = [] %}
{% for row in stored %}
{% do parts.append(creditmart.number(row.estimate) ~ ' * (' ~ terms[row.term] ~ ')') %}
{% endfor %}
{% do yearly.update({event: '(1 - exp(-exp(' ~ parts | join(' + ') ~ ')))'}) %}
{% endfor %}

with champion as (
    select
        model,
        version,
        horizon_months
    from {{ ref('scoring__models') }}
    where target = 'behaviour' and is_champion
),

loans as (
    select
        periods.loan_id,
        periods.as_of,
        scores.one_year_pd,
        {{ creditmart.hazard_risk('scores.one_year_pd') }} as risk,
        periods.days_past_due > 0 as is_late,
        periods.exposure_class,
        periods.months_on_book,
        -- A loan still open at its maturity is given one more year.
        case
            when periods.maturity_date is null then {{ open_ended }}
            when {{ creditmart.month_index('periods.maturity_date') }} <= periods.month_index
                then 12
            else {{ creditmart.month_index('periods.maturity_date') }} - periods.month_index
        end as months_left
    from {{ ref('core__loan_periods') }} as periods
    inner join {{ ref('core__reporting_dates') }} as dates on periods.as_of = dates.as_of
    inner join {{ ref('marts__scores') }} as scores
        on periods.loan_id = scores.record_id and dates.as_of = scores.as_of
    inner join champion
        on scores.model = champion.model and scores.version = champion.version
),

whole_years as (
    select
        loans.loan_id,
        loans.as_of,
        years.year,
        least(months_left - 12 * (years.year - 1), 12) as months,
        one_year_pd,
        {{ yearly.default }} as yearly_pd,
        {{ yearly.prepayment }} as yearly_prepayment
    from loans
    inner join {{ creditmart.years_ahead() }} as years on 12 * (years.year - 1) < loans.months_left
),

hazards as (
    select
        loan_id,
        as_of,
        year,
        months,
        case
            when year = 1 then one_year_pd
            else {{ creditmart.pd_over('yearly_pd', '12e0', 'months') }}
        end as pd,
        {{ creditmart.pd_over('yearly_prepayment', '12e0', 'months') }} as prepayment_rate
    from whole_years
),

survivals as (
    select
        *,
        {{ creditmart.running_product('(1 - pd) * (1 - prepayment_rate)', 'earlier') }} as survival
    from hazards
    window earlier as (
        partition by loan_id, as_of order by year rows between unbounded preceding and 1 preceding
    )
)

select
    loan_id,
    as_of,
    cast(year as int) as year,
    cast(months as int) as months,
    pd,
    prepayment_rate,
    survival,
    survival * pd as marginal_pd,
    least(
        sum(survival * pd)
            over (partition by loan_id, as_of order by year rows unbounded preceding),
        1
    ) as cumulative_pd
from survivals
