{# The pieces of the IRB formula. They read their parameters from columns of `work.capital_rules`,
   whose names take the prefix `rules`. #}

{# Falls from `max_correlation` towards `min_correlation` as the PD rises, where the class has both. #}
{% macro asset_correlation(pd, rules='') -%}
    (coalesce({{ rules }}correlation_multiplier, 1) * case
        when {{ rules }}correlation_decay is null then {{ rules }}max_correlation
        else {{ rules }}max_correlation - ({{ rules }}max_correlation - {{ rules }}min_correlation)
            * (1 - exp(-{{ rules }}correlation_decay * {{ pd }})) / (1 - exp(-{{ rules }}correlation_decay))
    end)
{%- endmacro %}

{# The formula has a pole at a PD of 2.9e-6, which only an unfloored sovereign can reach, and below
   about 1e-5 it asks more capital of safer borrowers. So the adjustment is held from there down. #}
{% macro lowest_maturity_pd() -%}
    1e-5
{%- endmacro %}

{# 1 for retail. Written so that it is 1 at a maturity of one year. #}
{% macro maturity_adjustment(pd, maturity, rules='') -%}
    {%- set slope = 'power(' ~ rules ~ 'maturity_intercept - ' ~ rules ~ 'maturity_slope * ln('
        ~ creditmart.at_least(pd, creditmart.lowest_maturity_pd()) ~ '), 2)' -%}
    (case
        when {{ rules }}maturity_slope is null then 1
        else (1 + ({{ maturity }} - {{ rules }}standard_maturity) * {{ slope }})
            / (1 + (1 - {{ rules }}standard_maturity) * {{ slope }})
    end)
{%- endmacro %}

{# The default threshold, normal_inv(PD), once the economy is `factor` standard deviations bad. #}
{% macro conditional_threshold(threshold, correlation, factor) -%}
    (({{ threshold }} + sqrt({{ correlation }}) * {{ factor }}) / sqrt(1 - {{ correlation }}))
{%- endmacro %}

{# Capital per unit of a performing exposure. Rounding could take a PD near 0 or 1 just below 0. #}
{% macro unexpected_loss(lgd, conditional_pd, pd, maturity_adjustment) -%}
    ({{ lgd }} * {{ creditmart.at_least(conditional_pd ~ ' - ' ~ pd, 0) }} * {{ maturity_adjustment }})
{%- endmacro %}
