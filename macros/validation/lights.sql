{% macro lights_by_severity() -%}
    ['green', 'amber', 'red']
{%- endmacro %}

{# Null for `grey`, which is no judgement. #}
{% macro severity(light) -%}
    list_position({{ creditmart.lights_by_severity() }}, {{ light }})
{%- endmacro %}

{# The worst and the mildest of some lights, among those that are known. #}
{% macro worst_light(lights, pick='greatest') -%}
    {{ creditmart.lights_by_severity() }}[{{ pick }}(
        {%- for light in lights %}{{ creditmart.severity(light) }}{{ ', ' if not loop.last }}{% endfor -%}
    )]
{%- endmacro %}

{% macro mildest_light(lights) -%}
    {{ creditmart.worst_light(lights, 'least') }}
{%- endmacro %}

{# The light of an AUC's `fall` from development, which must be both significant and large. #}
{% macro auc_fall_light() -%}
    case when fall is not null and fall_std_error is not null then {{ creditmart.mildest_light([
        creditmart.light('p_value', creditmart.auc_fall_p_value()), creditmart.light('auc_drop', 'fall')
    ]) }} end
{%- endmacro %}

{% macro auc_fall_p_value() -%}
    (case when fall_std_error > 1e-7 then {{ creditmart.sql_function('normal_cdf') }}(-fall / fall_std_error) end)
{%- endmacro %}

{# The light of an AUC's `value` alone. Red must be significantly under the amber threshold. So must
   amber where `is_generalised` holds, as losses and ratings give few records. #}
{% macro auc_level_light(is_generalised) -%}
    {%- set by_chance = creditmart.light('p_value', creditmart.sql_function('normal_cdf')
        ~ '((value - ' ~ creditmart.number(creditmart.threshold('auc').amber) ~ ') / nullif(std_error, 0))') -%}
    case when value is not null then {{ creditmart.mildest_light([
        creditmart.light('auc', 'round(value, 12)'),
        "replace(" ~ by_chance ~ ", 'green', if(" ~ is_generalised ~ ", 'green', 'amber'))",
    ]) }} end
{%- endmacro %}

{# How many standard errors a two-sided interval at `validation.confidence` reaches each way. #}
{% macro interval_reach() -%}
    {{ creditmart.normal_inv(creditmart.number((1 + creditmart.setting('validation.confidence')) / 2)) }}
{%- endmacro %}
