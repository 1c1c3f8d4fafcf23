{# Every user-given value or name reaches SQL through one of these, so text stays text. #}

{% macro text(value) -%}
    {%- if value is none -%}
        cast(null as string)
    {%- else -%}
        '{{ creditmart.escaped(value | string) }}'
    {%- endif -%}
{%- endmacro %}

{# With an exponent, because a plain 0.12 is a DECIMAL. #}
{% macro number(value) -%}
    {%- if value is none -%}
        cast(null as double)
    {%- else -%}
        {%- set digits = value | float | string -%}
        ({{ digits }}{{ '' if 'e' in digits else 'e0' }})
    {%- endif -%}
{%- endmacro %}

{% macro quoted(name) -%}
    "{{ name | string | replace('"', '""') }}"
{%- endmacro %}

{# Rows from the settings as a subquery. `types` maps each column to its SQL type. #}
{% macro inline_table(records, types) -%}
    (
        {%- for record in records or [{}] %}
        select
            {%- for column, type in types.items() %}
            cast({{ creditmart.text(record.get(column)) }} as {{ type }}) as {{ column }}{{ ',' if not loop.last }}
            {%- endfor %}
        {{ 'union all' if not loop.last }}
        {%- endfor %}
        {{ 'where false' if not records }}
    )
{%- endmacro %}
