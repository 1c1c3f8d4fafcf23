{# A loss group holds loans that are alike in how they are recovered and drawn. Open workouts are
   completed, and LGD and CCF calibrated, within it. #}

{# The segment column that `lgd.group_by` names, or none. #}
{% macro loss_group_segment() %}
    {% set name = creditmart.setting('lgd.group_by') %}
    {% if name is none %}{{ return(none) }}{% endif %}
    {% for segment in creditmart.setting('segments') %}
        {% if creditmart.name_key(segment) == creditmart.name_key(name) %}{{ return('segment_' ~ loop.index) }}{% endif %}
    {% endfor %}
    {% do creditmart.refuse('lgd.group_by: "' ~ name ~ '" is not listed under `segments`. Add it there.') %}
{% endmacro %}

{# The group of a row of `core.loan_periods`. #}
{% macro loss_group(periods) -%}
    {%- set segment = creditmart.loss_group_segment() -%}
    {%- if segment -%}
        {{ periods }}.{{ segment }}
    {%- else -%}
        coalesce(
            {{ periods }}.product,
            {{ periods }}.exposure_class || case
                when {{ periods }}.collateral_value > 0 and {{ periods }}.exposure_class <> 'mortgage'
                    then ', secured'
                else ''
            end
        )
    {%- endif -%}
{%- endmacro %}

{# As `by_segment`, with `loss_group` as a dimension; the segments are optional. #}
{% macro by_loss_group(relation, with_segments=false) -%}
    (
        {%- if with_segments %}
        select * from {{ creditmart.by_segment(relation) }}
        where dimension <> 'loss_group'
        {%- else %}
        select *, 'all' as dimension, 'all' as segment from {{ relation }}
        {%- endif %}
        union all
        select *, 'loss_group', loss_group from {{ relation }} where loss_group is not null
    )
{%- endmacro %}

{# The segment columns, each after a comma, from the first of two tables that has a value. #}
{% macro segments_of_either(first, second) -%}
    {%- for name in creditmart.segment_names() %}
    , coalesce({{ first }}.{{ name }}, {{ second }}.{{ name }}) as {{ name }}
    {%- endfor -%}
{%- endmacro %}
