{# The scenarios that provisions are weighted over, as a subquery of `scenario` and `weight`. #}
{% macro scenario_weights() -%}
    {%- set records = [] -%}
    {%- for name, weight in (creditmart.setting('provisions.scenarios') or {'unchanged': 1}).items() -%}
        {%- do records.append({'scenario': name, 'weight': weight}) -%}
    {%- endfor -%}
    {{ creditmart.inline_table(records, {'scenario': 'string', 'weight': 'double'}) }}
{%- endmacro %}

{% macro same_scenario(left, right) -%}
    lower(trim({{ left }}.scenario)) = lower(trim({{ right }}.scenario))
{%- endmacro %}
