{# One measure's row of `marts.thresholds`. #}
{% macro threshold(measure) %}
    {% set found = creditmart.cached_rows('select * from ' ~ ref('marts__thresholds'))
        | selectattr('measure', 'equalto', measure) | list %}
    {% if execute and not found %}
        {% do creditmart.refuse('The traffic lights have no row for the measure "' ~ measure ~ '".') %}
    {% endif %}
    {{ return(found[0] if found else {'amber': none, 'red': none, 'adverse': none}) }}
{% endmacro %}

{# `green`, `amber` or `red` for a value of a measure; null where the value is. #}
{% macro light(measure, value) -%}
    {%- set limits = creditmart.threshold(measure) -%}
    {%- set breaches = '<' if limits.adverse == 'low' else '>=' -%}
    (case
        when {{ value }} {{ breaches }} {{ creditmart.number(limits.red) }} then 'red'
        when {{ value }} {{ breaches }} {{ creditmart.number(limits.amber) }} then 'amber'
        when {{ value }} is not null then 'green'
    end)
{%- endmacro %}

{% macro severity(light) -%}
    list_position(['green', 'amber', 'red'], {{ light }})
{%- endmacro %}

{# The worst and the mildest of some lights, among those that are known. #}
{% macro worst_light(lights, pick='greatest') -%}
    ['green', 'amber', 'red'][{{ pick }}(
        {%- for light in lights %}{{ creditmart.severity(light) }}{{ ', ' if not loop.last }}{% endfor -%}
    )]
{%- endmacro %}

{% macro mildest_light(lights) -%}
    {{ creditmart.worst_light(lights, 'least') }}
{%- endmacro %}

{# How many standard errors a two-sided interval at `validation.confidence` reaches each way. #}
{% macro interval_reach() -%}
    {{ creditmart.normal_inv(creditmart.number((1 + creditmart.setting('validation.confidence', 0)) / 2)) }}
{%- endmacro %}

{# Sentences joined into one note; null if every one is. #}
{% macro joined_notes(sentences) -%}
    nullif(concat_ws(' ', {{ sentences | join(', ') }}), '')
{%- endmacro %}
