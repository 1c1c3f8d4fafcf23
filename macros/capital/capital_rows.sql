{# The capital formulas, step by step, for `marts.capital` and for the shocked rows of a stress test.
   `exposures` has the columns of `work.exposures` and `work.capital_rules`, and `specific_provisions`.
   `weights` is the seed of standardised risk weights. #}
{% macro capital_rows(exposures, weights, correlation_scale='1') -%}
    {%- set is_income_property = "income_producing and exposure_class in ('mortgage', 'corporate')" -%}
    {#- The first rule that fits, and has a weight in the regime, holds. -#}
    {%- set rules = [
        ('is_defaulted and specific_provisions / nullif(drawn, 0) >= provisioned_share',
            'provisioned_weight', "'defaulted, provisioned'"),
        ('is_defaulted and ' ~ is_income_property, 'defaulted_income_weight', "'defaulted'"),
        ('is_defaulted', 'defaulted_weight', "'defaulted'"),
        ('true', 'ltv_weight', 'ltv_band'),
        (is_income_property, 'unrated_income_weight', "'income-producing, no LTV'"),
        ("collateral_type = 'property' and ltv <= commercial_property_ltv"
            ~ ' and commercial_property_weight < coalesce(rating_weight, unrated_weight)',
            'commercial_property_weight', "'commercial property'"),
        ('true', 'rating_weight', 'rating_band'),
        ('turnover <= max_sme_turnover', 'sme_weight', "'unrated SME'"),
        ('true', 'unrated_weight', "'class weight'"),
    ] -%}
    (
        with with_ccf as (
            select
                *,
                case
                    when approach = 'standardised' then standardised_ccf
                    when approach = 'foundation' or {{ creditmart.is_own_ccf_barred() }}
                        then coalesce(foundation_ccf, standardised_ccf)
                    else greatest(downturn_ccf, ead_floor_share * standardised_ccf)
                end as used_ccf
            from {{ exposures }}
        ),

        -- Only standardised EAD is net of provisions.
        with_ead as (
            select
                *,
                case
                    when approach = 'standardised' then {{ creditmart.at_least('drawn - specific_provisions', 0) }}
                    else drawn
                end + used_ccf * undrawn as ead
            from with_ccf
        ),

        banded as (
            select
                exposures.*,
                rating_bands.risk_weight as rating_weight,
                rating_bands.band as rating_band,
                ltv_bands.risk_weight as ltv_weight,
                ltv_bands.band as ltv_band
            from with_ead as exposures
            {%- for bands, basis, value in [
                ('rating_bands', "'rating'", 'rating_notch'),
                ('ltv_bands', "case when income_producing then 'income_ltv' else 'ltv' end", 'ltv'),
            ] %}
            left join {{ weights }} as {{ bands }}
                on
                    exposures.regime = {{ bands }}.regime
                    and exposures.exposure_class = {{ bands }}.exposure_class
                    and {{ basis }} = {{ bands }}.basis
                    and {{ value }} > coalesce({{ bands }}.above, -1)
                    and {{ value }} <= coalesce({{ bands }}.up_to, 1e300)
            {%- endfor %}
        ),

        -- The standardised risk weight, and the name of the rule that gave it. Null on IRB rows.
        weighted as (
            select
                *
                {%- for column, position in [('standardised_weight', 1), ('standardised_rule', 2)] %},
                case
                    when approach <> 'standardised' then null
                    {%- for rule in rules %}
                    when {{ rule[0] }} and {{ rule[1] }} is not null then {{ rule[position] }}
                    {%- endfor %}
                end as {{ column }}
                {%- endfor %}
            from banded
        ),

        covered as (
            select
                *,
                case
                    when approach = 'standardised' or collateral_value is null then 0
                    when subordinated and secures_subordinated = 0 then 0
                    when collateral_value / nullif(ead, 0) < min_cover then 0
                    else least(1, coalesce(
                        collateral_value * (1 - coalesce(haircut, 0)) / coalesce(full_cover, 1) / nullif(ead, 0), 1
                    ))
                end as secured_share,
                case when subordinated then subordinated_lgd else senior_lgd end as unsecured_lgd
            from weighted
        ),

        blended as (
            select
                *,
                case
                    when approach = 'advanced'
                        then lgd_floor + secured_share * coalesce(secured_lgd_floor - lgd_floor, 0)
                end as used_lgd_floor,
                (1 - secured_share) * unsecured_lgd + secured_share * coalesce(secured_lgd, 0) as supervisory_lgd
            from covered
        ),

        -- The PD, LGD, ELBE and maturity that the IRB formula takes. Null on standardised rows.
        floored as (
            select
                *,
                case when approach <> 'standardised' then {{ creditmart.at_least('capital_pd', 'pd_floor') }} end as used_pd,
                case approach
                    when 'foundation' then supervisory_lgd
                    when 'advanced' then {{ creditmart.at_least('downturn_lgd', 'used_lgd_floor') }}
                end as used_lgd,
                case
                    when is_defaulted and approach = 'foundation' then supervisory_lgd
                    when is_defaulted and approach = 'advanced' then elbe
                end as used_elbe,
                case
                    when is_retail or approach = 'standardised' then null
                    when approach = 'foundation' then standard_maturity
                    else least(max_maturity, greatest(min_maturity, coalesce(
                        maturity, {{ creditmart.number(creditmart.setting('capital.assumed_maturity')) }}
                    )))
                end as used_maturity
            from blended
        ),

        correlated as (
            select
                *,
                case when used_pd < 1 then least(
                    ({{ creditmart.asset_correlation('used_pd') }} - case
                        -- A small firm's size takes something off.
                        when turnover < max_sme_turnover then sme_reduction
                            * (max_sme_turnover - greatest(turnover, min_sme_turnover)) / (max_sme_turnover - min_sme_turnover)
                        else 0
                    end) * {{ creditmart.large_bank_multiplier() }} * {{ correlation_scale }},
                    0.99e0
                ) end as correlation,
                case when used_pd < 1 then {{ creditmart.normal_inv('used_pd') }} end as threshold,
                case
                    when used_pd is not null and not is_defaulted
                        then {{ creditmart.maturity_adjustment('used_pd', 'used_maturity') }}
                end as maturity_adjustment
            from floored
        ),

        stressed as (
            select
                *,
                {{ creditmart.conditional_threshold('threshold', 'correlation', 'confidence_factor') }} as stressed_threshold
            from correlated
        ),

        conditional as (
            select
                *,
                case
                    when used_pd < 1 then {{ creditmart.normal_cdf('stressed_threshold') }}
                    -- A loan that is sure to default is so in any economy.
                    when used_pd = 1 and not is_defaulted then 1
                end as conditional_pd
            from stressed
        ),

        modelled as (
            select
                *,
                case
                    when is_defaulted then {{ creditmart.at_least('used_lgd - used_elbe', 0) }}
                    else {{ creditmart.unexpected_loss('used_lgd', 'conditional_pd', 'used_pd', 'maturity_adjustment') }}
                end as irb_k
            from conditional
        ),

        risk_weighted as (
            select
                *,
                coalesce(irb_k, standardised_weight / rwa_per_capital) as k,
                coalesce(irb_k * rwa_per_capital * scaling_factor, standardised_weight) as risk_weight
            from modelled
        )

        select
            *,
            risk_weight * ead as rwa,
            ead * case when is_defaulted then used_elbe else used_pd * used_lgd end as expected_loss
        from risk_weighted
    )
{%- endmacro %}
