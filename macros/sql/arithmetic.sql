{# Null, never infinity, where the divisor is 0. #}
{% macro ratio(numerator, denominator) -%}
    (cast({{ numerator }} as double) / nullif({{ denominator }}, 0))
{%- endmacro %}

{# `greatest` and `least` skip nulls, which would turn an unknown value into its bound. #}
{% macro at_least(value, bound) -%}
    (case when {{ value }} < {{ bound }} then {{ bound }} else {{ value }} end)
{%- endmacro %}

{% macro at_most(value, bound) -%}
    (case when {{ value }} > {{ bound }} then {{ bound }} else {{ value }} end)
{%- endmacro %}

{# A sum or difference of probabilities, which rounding may have taken just outside 0 to 1. #}
{% macro probability(value) -%}
    (case when {{ value }} < 0 then 0 when {{ value }} > 1 then 1 else {{ value }} end)
{%- endmacro %}

{# A PD over one number of months as a PD over another, at a constant hazard. #}
{% macro pd_over(pd, from_months, to_months) -%}
    {%- if from_months == to_months -%}
        {{ pd }}
    {%- else -%}
        (1 - power(1 - {{ pd }}, {{ to_months }} / {{ from_months }}))
    {%- endif -%}
{%- endmacro %}

{# A number in [0, 1) fixed by a text key: the same on every engine, thread count and release. #}
{% macro uniform_key(key) -%}
    ({{ creditmart.from_hex('substr(md5(' ~ key ~ '), 1, 13)') }} / 4503599627370496e0)
{%- endmacro %}

{# An `order by` list. Left to themselves, DuckDB puts nulls last and Spark first. #}
{% macro nulls_last(columns) -%}
    {{ columns | join(' nulls last, ') }} nulls last
{%- endmacro %}

{# The difference of two large sums. Their last digits depend on the order of adding, and are no change. #}
{% macro change_from(before, after) -%}
    case when abs({{ after }} - {{ before }}) <= 1e-13 * abs({{ before }}) then 0 else {{ after }} - {{ before }} end
{%- endmacro %}
