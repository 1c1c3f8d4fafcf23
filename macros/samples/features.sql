{# The targets that have a sample. #}
{% macro sample_targets() %}
    {{ return(['application', 'behaviour', 'lgd', 'lgd_in_default', 'ccf', 'rating']) }}
{% endmacro %}

{% macro feature_column(name) -%}
    {{ creditmart.quoted('x_' ~ name) }}
{%- endmacro %}

{# Adds an input's own feature columns to `features`, a dict of name to SQL. A name that is taken
   gets the input's in front, so that a stored model never meets another column under its name. #}
{% macro add_input_features(features, input, alias, reserved=[]) %}
    {% for column in creditmart.input_columns(input)
        if column.role == 'feature' and column.kind in ['numeric', 'boolean', 'category'] %}
        {% set taken = (features | list + reserved) | map('lower') | list %}
        {% set name = column.column_name %}
        {% set value = alias ~ '.' ~ creditmart.quoted(name) %}
        {% do features.update({
            (input ~ '_' ~ name if name | lower in taken else name):
                value if column.kind == 'category' else 'cast(' ~ value ~ ' as double)'
        }) %}
    {% endfor %}
    {{ return(features) }}
{% endmacro %}

{# Each feature's column, after a comma; only its name once an earlier select has `computed` it. #}
{% macro feature_columns(features, computed=false) -%}
    {%- for name, value in features.items() %}
    , {{ value ~ ' as ' if not computed }}{{ creditmart.feature_column(name) }}
    {%- endfor -%}
{%- endmacro %}

{# A text that is the same for rows whose `values` are, whatever the order of the columns. #}
{% macro content_of(values) -%}
    md5(concat_ws('|', ''
        {%- for value in values | sort %}, coalesce({{ creditmart.lower_case(creditmart.as_text(value)) }}, ''){% endfor -%}
    ))
{%- endmacro %}

{# The split key of a row that has no key: from its `content` and its number among rows with the
   same content. Without the number, a sample with few distinct rows would lose whole groups. #}
{% macro content_key(content, order_by) -%}
    {{ creditmart.uniform_key(
        'concat(' ~ content ~ ', row_number() over (partition by ' ~ content ~ ' order by '
        ~ creditmart.nulls_last(order_by) ~ '))') }}
{%- endmacro %}
