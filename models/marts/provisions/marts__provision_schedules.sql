-- One row per exposure, date, weighted scenario and period that its ECL counts.
{% set rules = creditmart.setting('provisions') %}
{% set same_exposure = 'terms.exposure_id = {0}.exposure_id'
    ~ ' and terms.as_of is not distinct from {0}.as_of' %}

with sized as (
    select
        exposure_id,
        as_of,
        model_ecl,
        model_stage,
        exposure_id in (
            {% for name in rules.explain %}
            {{ creditmart.text(name) }},
            {% endfor %}
            ''
        ) as is_named,
        {{ rules.scenarios | length or 1 }} * (cast(is_impaired_at_origination as int) + case
            when model_stage = 1 or stage_reason in ('default', 'provision_matrix') then 1
            else least(ceil(lifetime + 0.1e0), {{ creditmart.setting('lifetimes.max_years') }})
        end) as most_rows
    from {{ ref('marts__provisions') }}
    where model_ecl is not null
),

-- On a large book: the latest date first, and the largest provisions.
chosen as (
    select *
    from sized
    qualify
        is_named or sum(most_rows) over (
            order by is_named desc, as_of desc nulls last, model_ecl desc, exposure_id asc
            rows unbounded preceding
        ) <= {{ rules.max_schedule_rows }}
),

terms as (
    select
        terms.*,
        chosen.model_stage
    from {{ ref('work__provision_terms') }} as terms
    inner join chosen on {{ same_exposure.format('chosen') }}
    where terms.basis = 'current'
),

periods as (
    select
        exposure_id,
        as_of,
        scenario,
        weight,
        year as period,
        survival,
        hazard as pd,
        period_lgd as lgd,
        period_ead as ead,
        discount_factor,
        {{ creditmart.period_ecl() }} as ecl,
        years,
        prepayment as prepayment_rate,
        period_ltv as ltv
    from {{ creditmart.loss_periods('terms', ref('work__loan_hazards'),
        ref('work__weighted_scenarios'), ref('work__scenario_drivers'),
        where='year = 1 or model_stage is distinct from 1') }}
    {# A loss that is certain or given as a rate is one line, as is what the price allowed for. #}
    {% for period, lgd, ead, rows in [
        (1, 'lgd', 'ead', 'is_defaulted or matrix_rate is not null'),
        (0, '1e0', '-origination_ecl', 'origination_ecl is not null')] %}
    union all
    select
        exposure_id,
        as_of,
        weights.scenario,
        weights.weight,
        {{ period }} as period,
        1e0 as survival,
        1e0 as pd,
        {{ lgd }},
        {{ ead }},
        1e0 as discount_factor,
        {{ lgd }} * {{ ead }} as ecl,
        0e0 as years,
        0e0 as prepayment_rate,
        cast(null as double) as ltv
    from terms
    cross join {{ creditmart.scenario_weights() }} as weights
    where {{ rows }}
    {% endfor %}
)

select * from periods
