{# Migration reads grades at the end of the month `migration.year_end_month`. #}

{# The year of the first year end on or after a date. #}
{% macro rating_year(day) -%}
    {%- set end_month = creditmart.setting('migration.year_end_month') -%}
    cast(year({{ day }}) + case when month({{ day }}) > {{ end_month }} then 1 else 0 end as int)
{%- endmacro %}

{% macro year_end(year) -%}
    last_day(make_date(cast({{ year }} as int), {{ creditmart.setting('migration.year_end_month') }}, 1))
{%- endmacro %}
