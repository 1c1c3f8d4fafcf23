{# A row of `marts.scores` as points: its own score, or its PD on the `decisions.scale`. #}
{% macro decision_score() -%}
    {%- set scale = creditmart.setting('decisions.scale') -%}
    {%- set pd = 'least(greatest(prediction, 1e-12), 1 - 1e-12)' -%}
    coalesce(
        score,
        {{ creditmart.number(scale.get('base_score')) }} + {{ creditmart.number(scale.get('points_to_double')) }}
        * log2((1 - {{ pd }}) / {{ pd }} / {{ creditmart.number(scale.get('base_odds')) }})
    )
{%- endmacro %}

{# The policy of each PD version in `scoring.models`, as dicts: `model`, `version` and the `decisions` settings. #}
{% macro decision_policies(models) %}
    {% set decisions = creditmart.setting('decisions') %}
    {% set policies = [] %}
    {% for version in creditmart.rows('select model, version from ' ~ models ~ " where task = 'pd' order by all") %}
        {% do policies.append(dict(decisions.by_model.get(version.model, decisions), **version)) %}
    {% endfor %}
    {{ return(policies) }}
{% endmacro %}

{# Which of a sample's records get a decision of their own: a tape's only at its last date. #}
{% macro is_decided(target, tape) -%}
    ({{ target }} = 'application' or ({{ target }} = 'behaviour' and as_of = (select last_date from {{ tape }})))
{%- endmacro %}
