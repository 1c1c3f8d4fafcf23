{# What every area shares to say how far a figure can be trusted. #}

{# True where `cases` are too few to rest a figure on. #}
{% macro is_thin(cases) -%}
    (round({{ cases }}, 6) < {{ creditmart.setting('validation.min_events') }})
{%- endmacro %}

{# A sentence where `cases` are too few, else null. `noun` says what they are, in the plural. #}
{% macro thin_note(cases, noun) -%}
    case when {{ creditmart.is_thin(cases) }} then concat(
        'Too few {{ noun }} to rely on: ', cast(floor(round({{ cases }}, 6)) as bigint),
        ', against validation.min_events of {{ creditmart.setting('validation.min_events') }}.'
    ) end
{%- endmacro %}

{# A fraction as a percentage for a message. A small one keeps enough digits to differ from 0. #}
{% macro percent(value) -%}
    if(abs({{ value }}) between 1e-12 and 0.001e0, format('{:.4f}%', 100e0 * {{ value }}), format('{:.2f}%', 100e0 * {{ value }}))
{%- endmacro %}

{# A sentence that offers the one of the list `known` nearest to a name that matched none. #}
{% macro suggestion(name, known) -%}
    coalesce(' Did you mean "' || list_sort([
        {'distance': -jaro_winkler_similarity(lower({{ name }}), lower(candidate)), 'name': candidate}
        for candidate in {{ known }}
    ])[1].name || '"?', '')
{%- endmacro %}
