{# A stored function's full name, as in `{{ creditmart.sql_function('t_cdf') }}(t, df)`.
   It also makes the calling model wait for the functions. #}
{% macro sql_function(name) -%}
    {{ creditmart.function_schema(ref('marts__sql_functions')) }}.{{ name }}
{%- endmacro %}
