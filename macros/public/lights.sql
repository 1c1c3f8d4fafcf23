{# `green`, `amber` or `red` for a value of a measure; null where the value is. #}
{% macro light(measure, value) -%}
    {%- set limits = creditmart.threshold(measure) -%}
    {%- set breaches = '<' if limits.adverse == 'low' else '>=' -%}
    (case
        when {{ value }} {{ breaches }} {{ creditmart.number(limits.red) }} then 'red'
        when {{ value }} {{ breaches }} {{ creditmart.number(limits.amber) }} then 'amber'
        when {{ value }} is not null then 'green'
    end)
{%- endmacro %}
