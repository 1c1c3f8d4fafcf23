{# Capital for each row of `relation`, which has the columns of `work.exposures`, `specific_provisions`, and
   the columns of `work.capital_rules` that `with_rules` adds. Stress tests run it on shocked rows. #}
{% macro capital_rows(relation, correlation_scale='1') -%}
    (
        with converted as {{ creditmart.with_ead(relation) }},

        weighted as {{ creditmart.with_standardised_weight('converted') }},

        floored as {{ creditmart.with_irb_inputs('weighted') }},

        modelled as {{ creditmart.with_irb_k('floored', correlation_scale) }},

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

{# A subquery with each row of `relation` once per regime and approach that applies to it and meets
   `condition`, beside that approach's parameters. #}
{% macro with_rules(relation, condition) -%}
    (
        select
            exposures.*,
            rules.regime,
            rules.approach,
            rules.is_retail
            {%- for name in creditmart.rule_parameters() %},
            rules.{{ name }}
            {%- endfor %},
            rules.confidence_factor
        from {{ relation }} as exposures
        inner join (
            select *, {{ creditmart.normal_inv('confidence') }} as confidence_factor
            from {{ ref('work__capital_rules') }}
        ) as rules
            on
                exposures.exposure_class = rules.exposure_class
                and exposures.collateral_type = rules.collateral_type
                and exposures.commitment_type = rules.commitment_type
                and {{ condition }}
    )
{%- endmacro %}

{# The approach that an exposure is counted under when the lender's is `total_approach`. #}
{% macro counted_approach(total_approach) -%}
    {%- if total_approach == 'standardised' -%}
        'standardised'
    {%- else -%}
        case
            when capital_pd is null then 'standardised'
            when is_retail then 'advanced'
            when {{ creditmart.is_advanced_barred() }} then 'foundation'
            else '{{ total_approach }}'
        end
    {%- endif -%}
{%- endmacro %}

{% macro is_advanced_barred() -%}
    coalesce(allows_advanced = 0 or turnover > max_advanced_turnover, false)
{%- endmacro %}

{# Nothing that converts in full may be estimated, and under Basel III only revolving commitments. #}
{% macro is_own_ccf_barred() -%}
    coalesce(standardised_ccf = 1 or allows_own_ccf = 0 or (own_ccf_needs_revolving = 1 and not is_revolving), false)
{%- endmacro %}

{% macro large_bank_multiplier() -%}
    case when total_assets >= large_bank_assets then large_bank_multiplier else 1 end
{%- endmacro %}

{# Adds the conversion factor and EAD. Only standardised EAD is net of provisions. #}
{% macro with_ead(relation) -%}
    (
        select
            *,
            case
                when approach = 'standardised' then {{ creditmart.at_least('drawn - specific_provisions', 0) }}
                else drawn
            end + used_ccf * undrawn as ead
        from (
            select
                *,
                case
                    when approach = 'standardised' then standardised_ccf
                    when approach = 'foundation' or {{ creditmart.is_own_ccf_barred() }}
                        then coalesce(foundation_ccf, standardised_ccf)
                    else greatest(downturn_ccf, ead_floor_share * standardised_ccf)
                end as used_ccf
            from {{ relation }}
        ) as with_ccf
    )
{%- endmacro %}

{# Adds the standardised risk weight and the name of the rule that gave it; null on IRB rows. #}
{% macro with_standardised_weight(relation) -%}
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
        from (
            select
                exposures.*,
                rating_bands.risk_weight as rating_weight,
                rating_bands.band as rating_band,
                ltv_bands.risk_weight as ltv_weight,
                ltv_bands.band as ltv_band
            from {{ relation }} as exposures
            {{ creditmart.join_weight_bands('rating_bands', "'rating'", 'rating_notch') }}
            {{ creditmart.join_weight_bands(
                'ltv_bands', "case when income_producing then 'income_ltv' else 'ltv' end", 'ltv') }}
        ) as banded
    )
{%- endmacro %}

{% macro join_weight_bands(bands, basis, value) -%}
    left join {{ ref('policy__standardised_weights') }} as {{ bands }}
        on
            exposures.regime = {{ bands }}.regime
            and exposures.exposure_class = {{ bands }}.exposure_class
            and {{ basis }} = {{ bands }}.basis
            and {{ value }} > coalesce({{ bands }}.above, -1)
            and {{ value }} <= coalesce({{ bands }}.up_to, 1e300)
{%- endmacro %}

{# Adds the PD, LGD, ELBE and maturity that the IRB formula takes; null on standardised rows. #}
{% macro with_irb_inputs(relation) -%}
    (
        with covered as (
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
            from {{ relation }}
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
        )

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
    )
{%- endmacro %}

{# Adds each step of the IRB formula, ending in `irb_k`. #}
{% macro with_irb_k(relation, correlation_scale) -%}
    {%- set correlation = '(' ~ creditmart.asset_correlation('used_pd') ~ ' - '
        ~ creditmart.size_reduction('turnover') ~ ') * ' ~ creditmart.large_bank_multiplier() ~ ' * ' ~ correlation_scale -%}
    (
        with correlated as (
            select
                *,
                case when used_pd < 1 then least({{ correlation }}, 0.99e0) end as correlation,
                case when used_pd < 1 then {{ creditmart.normal_inv('used_pd') }} end as threshold,
                case
                    when used_pd is not null and not is_defaulted
                        then {{ creditmart.maturity_adjustment('used_pd', 'used_maturity') }}
                end as maturity_adjustment
            from {{ relation }}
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
        )

        select
            *,
            case
                when is_defaulted then {{ creditmart.at_least('used_lgd - used_elbe', 0) }}
                else {{ creditmart.unexpected_loss('used_lgd', 'conditional_pd', 'used_pd', 'maturity_adjustment') }}
            end as irb_k
        from conditional
    )
{%- endmacro %}
