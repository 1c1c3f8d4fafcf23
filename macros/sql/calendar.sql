{# Months are counted by an integer, so that windows and joins on them run on any engine. #}

{% macro month_index(day) -%}
    cast(year({{ day }}) * 12 + month({{ day }}) - 1 as int)
{%- endmacro %}

{% macro month_end(month_index) -%}
    last_day(make_date(cast(floor(({{ month_index }}) / 12) as int), cast(({{ month_index }}) % 12 as int) + 1, 1))
{%- endmacro %}

{% macro quarter_index(day) -%}
    cast(floor({{ creditmart.month_index(day) }} / 3) as int)
{%- endmacro %}
