{# The columns of an input's table that came from its source. #}
{% macro loaded_columns(input) %}
    {{ return(creditmart.input_columns(input) | rejectattr('role', 'equalto', 'ignored') | list) }}
{% endmacro %}

{# A number, or null if its square could overflow. #}
{% macro unless_huge(value) -%}
    case when abs({{ value }}) < 1e100 then {{ value }} end
{%- endmacro %}

{# An aggregate: one check as a record. It counts the rows that meet `condition`, of those in which
   `checked` is not null. #}
{% macro quality_check(input, column, check, condition, checked='*') -%}
    {{ creditmart.quality_counts(
        input, column, check, 'count(case when ' ~ condition ~ ' then 1 end)', 'count(' ~ checked ~ ')') }}
{%- endmacro %}

{# The same record, from SQL for its two counts. #}
{% macro quality_counts(input, column, check, failed, checked) -%}
    {{ creditmart.record({
        'input': creditmart.text(input),
        'column_name': creditmart.text(column),
        'check_name': creditmart.text(check),
        'rows_failed': 'cast(' ~ failed ~ ' as bigint)',
        'rows_checked': 'cast(' ~ checked ~ ' as bigint)',
    }) }}
{%- endmacro %}
