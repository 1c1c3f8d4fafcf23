-- One row per basis, performing exposure with a PD, date and weighted scenario.
{% set default_rate = creditmart.hazard_rate('scenario_pd', 'pd_years') %}
{% set leaving = default_rate ~ ' + ' ~ creditmart.hazard_rate('prepayment', 'years') %}
{% set stay = 'survival * ' ~ creditmart.years_staying(leaving, 'years') %}
{% set todays_pd = creditmart.shifted_pd('pd', 'coalesce(pd_shift, 0) - shift_in_pd') %}

with terms as (
    select terms.*
    from {{ ref('work__provision_terms') }} as terms
    inner join {{ ref('work__bases') }} as bases on terms.basis = bases.basis
    where bases.backtest_years is null
)

select
    basis,
    exposure_id,
    as_of,
    scenario,
    weight,
    max(case when year = 1 then scenario_pd end) as pd,
    sum(survival * hazard) as lifetime_pd,
    1 - exp(-sum({{ stay }} * {{ default_rate }}) / sum({{ stay }})) as average_pd,
    sum(case when year = 1 then {{ creditmart.period_ecl() }} end) as ecl_12m,
    sum({{ creditmart.period_ecl() }}) as ecl_lifetime,
    sum(survival * years * {{ creditmart.share_owed('year - 1') }}) as remaining_life,
    sum(case
        when year = 1
            then
                {{ creditmart.pd_over(todays_pd, '1e0', 'pd_share') }}
                * lgd * ead * owed_at_default * discount_factor
    end) as todays_ecl_12m
from {{ creditmart.loss_periods('terms', ref('work__loan_hazards'),
    ref('work__weighted_scenarios'), ref('work__scenario_drivers')) }}
group by basis, exposure_id, as_of, scenario, weight
