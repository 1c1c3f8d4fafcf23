{# Notes and messages, by which every area says how far a figure can be trusted. #}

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

{# The sentences whose conditions hold, as one note; null if none does. A sentence's condition
   may be none, which makes the sentence a SQL expression that is null where it does not apply. #}
{% macro sentences(cases) -%}
    nullif(concat_ws(' '
        {%- for condition, sentence in cases %},
        {% if condition is none %}{{ sentence }}{% else %}case when {{ condition }} then {{ creditmart.text(sentence) }} end{% endif %}
        {%- endfor %}
    ), '')
{%- endmacro %}

{# Sentences joined into one note; null if every one is. #}
{% macro joined_notes(sentences) -%}
    nullif(concat_ws(' ', {{ sentences | join(', ') }}), '')
{%- endmacro %}
