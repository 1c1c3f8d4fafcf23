{# The parameters that `work.capital_rules` holds for each kind of exposure. #}
{% macro rule_parameters() %}
    {{ return([
        'rwa_per_capital', 'standardised_ccf', 'foundation_ccf', 'ead_floor_share',
        'unrated_weight', 'unrated_income_weight', 'sme_weight',
        'commercial_property_weight', 'commercial_property_ltv',
        'defaulted_weight', 'defaulted_income_weight', 'provisioned_weight', 'provisioned_share',
        'confidence', 'scaling_factor',
        'min_correlation', 'max_correlation', 'correlation_decay', 'correlation_multiplier',
        'sme_reduction', 'min_sme_turnover', 'max_sme_turnover',
        'maturity_intercept', 'maturity_slope', 'standard_maturity', 'min_maturity', 'max_maturity',
        'pd_floor', 'lgd_floor', 'secured_lgd_floor',
        'senior_lgd', 'subordinated_lgd', 'secured_lgd', 'secures_subordinated',
        'haircut', 'full_cover', 'min_cover', 'allows_advanced', 'max_advanced_turnover',
        'allows_own_ccf', 'own_ccf_needs_revolving', 'large_bank_multiplier', 'large_bank_assets',
    ]) }}
{% endmacro %}

{# Aggregates that turn rows of `parameter` and `value` into one column for each of `names`. #}
{% macro parameter_columns(names) -%}
    {%- for name in names %}
    max(value) filter (parameter = '{{ name }}') as {{ name }}{{ ',' if not loop.last }}
    {%- endfor %}
{%- endmacro %}

{% macro approaches() -%}
    (select 'standardised' as approach union all select 'foundation' union all select 'advanced') as approaches
{%- endmacro %}

{# The regimes of the settings, as a list for `in`. #}
{% macro chosen_regimes() -%}
    ({% for regime in creditmart.setting('capital.regimes', ['']) %}{{ creditmart.text(regime) }}{{ ', ' if not loop.last }}{% endfor %})
{%- endmacro %}

{# The lender's own regime is the newest one listed. #}
{% macro own_regime() -%}
    {{ creditmart.text(creditmart.setting('capital.regimes', ['']) | last) }}
{%- endmacro %}

{% macro own_approach() %}
    {% set has_irb = creditmart.setting('capital.regimes') != ['basel1'] %}
    {{ return(creditmart.setting('capital.approach', 'advanced') if has_irb else 'standardised') }}
{% endmacro %}

{# True on the rows of `marts.capital` that make up the total under `approach`. #}
{% macro is_in_total(approach) -%}
    {{ "(approach = 'standardised')" if approach == 'standardised' else 'is_in_' ~ approach ~ '_total' }}
{%- endmacro %}

{# True on the rows of the lender's own IRB total: the advanced one, unless it is on foundation. #}
{% macro is_in_own_irb_total() -%}
    {{ creditmart.is_in_total('foundation' if creditmart.own_approach() == 'foundation' else 'advanced') }}
{%- endmacro %}

{# A subquery with each row of `relation` once per total that counts it, named by `total_approach`. #}
{% macro by_total(relation) -%}
    (
        {%- for approach in ['standardised', 'foundation', 'advanced'] %}
        select *, '{{ approach }}' as total_approach from {{ relation }} where {{ creditmart.is_in_total(approach) }}
        {{ 'union all' if not loop.last }}
        {%- endfor %}
    )
{%- endmacro %}

{# The sentences whose conditions hold, as one note; null if none does. A sentence's condition
   may be none, which makes the sentence a SQL expression that is null where it does not apply. #}
{% macro sentences(cases) -%}
    nullif(concat_ws(' '
        {%- for condition, sentence in cases %},
        {% if condition is none %}{{ sentence }}{% else %}case when {{ condition }} then {{ creditmart.text(sentence) }} end{% endif %}
        {%- endfor %}
    ), '')
{%- endmacro %}

{# As `by_segment`, and also by exposure class and by grade, which replace segments of those names. #}
{% macro by_class_grade_and_segment(relation) -%}
    (
        select * from {{ creditmart.by_segment(relation) }} as segmented
        where dimension not in ('exposure_class', 'grade')
        union all
        select *, 'exposure_class', exposure_class from {{ relation }}
        union all
        select *, 'grade', grade from {{ relation }}
    )
{%- endmacro %}
