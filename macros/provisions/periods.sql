{# The years of each performing exposure's life, under each scenario of its basis, as a subquery.
   `terms` are rows of `work.provision_terms`. The product of `survival`, `hazard`, `period_lgd`,
   `period_ead` and `discount_factor` is the year's ECL. `where` may leave out a life's later years. #}
{% macro loss_periods(terms, hazards, scenarios, drivers, where='true') -%}
{%- set years_unpaid = creditmart.number(creditmart.setting('default_definition.days_past_due') / 360) -%}
{#- What no scenario moves is left out of the SQL, as the normal distribution is costly. -#}
{%- set has_link = creditmart.rows('select 1 as found from ' ~ scenarios ~ ' where factor != 0 limit 1') -%}
{%- set is_indexed = creditmart.setting('collateral_index') -%}
(
    with exposures as (
        select * from {{ terms }}
        where not is_defaulted and pit_pd is not null and matrix_rate is null
    ),

    years as (
        select
            exposures.*,
            structures.year,
            structures.months / 12e0 as years,
            structures.pd,
            1e0 as pd_share,
            -- On a tape the first PD is a whole year's, however short the life.
            case when structures.year = 1 and structures.source = 'tape' then 1 else structures.months / 12e0 end as pd_years,
            structures.prepayment_rate,
            coalesce(structures.economy_shift, 0) as shift_in_pd,
            structures.default_slope,
            structures.prepayment_slope
        from exposures
        inner join {{ hazards }} as structures
            on exposures.basis = structures.basis and exposures.exposure_id = structures.loan_id
            and exposures.as_of = structures.as_of
        where exposures.has_hazards
        union all
        -- A flat PD is a whole year's, so a last, shorter period takes a share of it.
        select
            exposures.*,
            ahead.year,
            least(lifetime - (ahead.year - 1), 1) as years,
            pit_pd as pd,
            least(lifetime - (ahead.year - 1), 1) as pd_share,
            1e0 as pd_years,
            0e0 as prepayment_rate,
            0e0 as shift_in_pd,
            0e0 as default_slope,
            0e0 as prepayment_slope
        from exposures
        inner join {{ creditmart.years_ahead() }} as ahead on ahead.year - 1 < exposures.lifetime
        where not exposures.has_hazards
    ),

    timed as (
        -- A default falls in the middle of its period, some months after the last instalment.
        select
            *,
            1 / power(1 + discount_rate, year - 1 + years / 2) as discount_factor,
            {{ creditmart.share_owed('greatest(year - 1 + years / 2 - %s, 0)' % years_unpaid) }} as owed_at_default,
            {{ creditmart.normal_inv('pd') if has_link else '0e0' }} as threshold,
            {{ creditmart.collateral_cover('ltv') if is_indexed else '0e0' }} as cover
        from years
        where {{ where }}
    ),

    weights as (
        select distinct basis, scenario, weight from {{ scenarios }}
    ),

    indices as (
        select
            basis, scenario, year
            {%- for driver in ['behaviour', 'application', 'lgd', 'ccf', 'persistence'] %},
            max(case when driver = '{{ driver }}' then value end) as {{ driver }}_index
            {%- endfor %}
        from {{ drivers }}
        group by basis, scenario, year
    ),

    driven as (
        select
            timed.*,
            weights.scenario,
            weights.weight,
            case when source = 'tape' then behaviour_index else application_index end * pd_sensitivity as own_pd_shift,
            lgd_index * lgd_sensitivity as own_lgd_shift,
            ccf_index * ccf_sensitivity as own_ccf_shift,
            -- Without a path of its own, today's economy lasts for a year.
            coalesce(persistence_index, case when timed.year = 1 then 1 else 0 end) as persistence,
            factors.factor,
            ltv * owed_at_default / coalesce(prices.value, 1) as period_ltv
        from timed
        inner join weights on timed.basis = weights.basis
        left join {{ scenarios }} as factors
            on weights.basis = factors.basis and weights.scenario = factors.scenario
            and timed.year = factors.year and factors.factor != 0
        left join indices
            on weights.basis = indices.basis and weights.scenario = indices.scenario and timed.year = indices.year
        left join {{ drivers }} as prices
            on weights.basis = prices.basis and weights.scenario = prices.scenario and timed.year = prices.year
            and timed.collateral_series = prices.series
    ),

    shifts as (
        select
            *,
            {%- for name in ['pd', 'lgd', 'ccf'] %}
            coalesce(own_{{ name }}_shift, persistence * {{ name }}_shift, 0) as period_{{ name }}_shift,
            {%- endfor %}
            -- The single link is for exposures that no model of their own moves.
            case when own_pd_shift is null then threshold + factor end as linked_threshold,
            {{ 'cover - ' ~ creditmart.collateral_cover('period_ltv') if is_indexed else '0e0' }} as lost_cover
        from driven
    ),

    moved as (
        select
            *,
            case
                when linked_threshold is not null then {{ creditmart.normal_cdf('linked_threshold') if has_link else 'pd' }}
                when period_pd_shift = shift_in_pd then pd
                else {{ creditmart.shifted_pd('pd', 'default_slope * period_pd_shift - shift_in_pd') }}
            end as scenario_pd,
            {{ creditmart.shifted_pd('prepayment_rate', 'prepayment_slope * period_pd_shift') }} as prepayment,
            {{ creditmart.shifted_loss('long_run_lgd', 'period_lgd_shift') }} as shifted_lgd,
            (drawn + {{ creditmart.shifted_loss('long_run_ccf', 'period_ccf_shift') }} * undrawn) * owed_at_default as period_ead
        from shifts
    ),

    hazards as (
        select
            *,
            {{ creditmart.pd_over('scenario_pd', '1e0', 'pd_share') }} as hazard,
            shifted_lgd + {{ creditmart.lgd_rise('shifted_lgd', 'lost_cover') }} as period_lgd
        from moved
    )

    select *, {{ creditmart.running_product('(1 - hazard) * (1 - prepayment)', 'earlier') }} as survival
    from hazards
    window earlier as (
        partition by basis, exposure_id, as_of, scenario order by year
        rows between unbounded preceding and 1 preceding
    )
)
{%- endmacro %}

{% macro period_ecl() -%}
    (survival * hazard * period_lgd * period_ead * discount_factor)
{%- endmacro %}
