{# What one unit paid on `day` is worth on the default date. #}
{% macro workout_discount(rate, default_date, day) -%}
    power(1 + {{ rate }}, -greatest({{ creditmart.days_between(default_date, day) }}, 0) / 365.25e0)
{%- endmacro %}
