{# The feature columns of a relation: name, without its prefix, to type. #}
{% macro features_of(relation) %}
    {% set features = {} %}
    {% for column in creditmart.columns(relation) if column.name.startswith('x_') %}
        {% do features.update({column.name[2:]: column.type}) %}
    {% endfor %}
    {{ return(features) }}
{% endmacro %}

{# The features of the `lgd` or `ccf` sample: name to SQL over `behaviour` and `measured`.
   A column of the `losses` input goes before the tape's feature of the same name and type. #}
{% macro loss_features(parameter, behaviour, measured) %}
    {% set on_tape = creditmart.features_of(behaviour) %}
    {% set on_input = creditmart.features_of(measured) %}
    {% set has_tape = creditmart.has_input('performance') %}
    {% set has_rows = creditmart.rows(
        'select 1 as found from ' ~ measured ~ ' where ' ~ parameter ~ '_raw is not null limit 1') %}
    {% set features, spellings = {}, {} %}
    {% for name in on_tape if has_tape %}
        {% do features.update({name: 'behaviour.' ~ creditmart.feature_column(name)}) %}
        {% do spellings.update({name | lower: name}) %}
    {% endfor %}
    {% for name, type in on_input.items() if has_rows %}
        {% set value = 'measured.' ~ creditmart.feature_column(name) %}
        {% set twin = spellings.get(name | lower) %}
        {% if twin and on_tape[twin] == type %}
            {% do features.update({twin: 'coalesce(' ~ value ~ ', ' ~ features[twin] ~ ')'}) %}
        {% else %}
            {% do features.update({'losses_' ~ name if twin else name: value}) %}
        {% endif %}
    {% endfor %}
    {# EAD gives a CCF away, and a performing loan has none yet. #}
    {% if parameter == 'lgd' and creditmart.has_column('losses', 'ead') and not has_tape %}
        {% do features.update({'ead': 'measured.ead'}) %}
    {% endif %}
    {{ return(features) }}
{% endmacro %}
