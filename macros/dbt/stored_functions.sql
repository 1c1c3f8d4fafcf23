{# In another project's database, `main` is theirs. #}
{% macro function_schema(listing) -%}
    {{ 'main' if creditmart.is_root_project() and not creditmart.is_development() else creditmart.quoted(listing.schema) }}
{%- endmacro %}

{# `listing` is the table `marts.sql_functions`. In another project, production also gets each
   function under its bare name, unless that name is taken. #}
{% macro store_function(function, listing) %}
    {% set schema = creditmart.function_schema(listing) %}
    {% set call = function.name ~ '(' ~ function.parameters | join(', ') ~ ')' %}
    {% set typed = {} %}
    {% for name, type in function.parameters.items() %}
        {% do typed.update({name: 'cast(' ~ name ~ ' as ' ~ type ~ ')'}) %}
    {% endfor %}
    {% set statements %}
        create schema if not exists {{ schema }};
        create or replace macro {{ schema }}.{{ call }} as {{ creditmart.bind_once('given', typed, function.body) }};
        {% if not creditmart.is_root_project() and not creditmart.is_development() %}
        create macro if not exists main.{{ call }} as {{ schema }}.{{ call }};
        {% endif %}
    {% endset %}
    {% if execute and not creditmart.is_compile_only() %}{% do run_query(statements) %}{% endif %}
{% endmacro %}
