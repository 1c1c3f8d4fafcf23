{# A row of `marts.scores` as points: its own score, or its PD on the `decisions.scale`. #}
{% macro decision_score() -%}
    {%- set scale = creditmart.setting('decisions.scale', {}) -%}
    {%- set pd = 'least(greatest(prediction, 1e-12), 1 - 1e-12)' -%}
    coalesce(
        score,
        {{ creditmart.number(scale.get('base_score')) }} + {{ creditmart.number(scale.get('points_to_double')) }}
        * log2((1 - {{ pd }}) / {{ pd }} / {{ creditmart.number(scale.get('base_odds')) }})
    )
{%- endmacro %}

{# The policy of each PD version shown, as dicts: the `decisions` settings, `model`, `version`. #}
{% macro decision_policies() %}
    {% set decisions = creditmart.setting('decisions') %}
    {% set policies = [] %}
    {% for shown in creditmart.rows(
        'select model, version from ' ~ ref('scoring__models') ~ " where task = 'pd' order by all") %}
        {% do shown.update(decisions.by_model.get(shown.model, decisions)) %}
        {% do policies.append(shown) %}
    {% endfor %}
    {{ return(policies) }}
{% endmacro %}

{# Which of a sample's records get a row of their own: a tape's only at its last date. #}
{% macro is_decided(target) -%}
    ({{ target }} = 'application' or ({{ target }} = 'behaviour' and as_of = (select last_date from {{ ref('core__tape') }})))
{%- endmacro %}

{# A scorecard's `top` reasons for each decided record. Each round takes the largest loss that is
   left, which costs a fifth of sorting each record's losses. The plan lists features by name, so
   ties break as in `Estimator.reasons`. #}
{% macro adverse_reasons(plan, top) -%}
    {%- set features = fromjson(plan.points_lost_sql) -%}
    {%- set positions = range(1, features | length + 1) | list -%}
    {%- set ranks = positions[:top] -%}
    {%- set reasons = [] -%}
    with round_0 as (
        select record_id, as_of {% for _, lost in features %}, {{ lost }} as lost_{{ loop.index }}{% endfor %}
        from {{ creditmart.planned_records(plan) }}
        where {{ creditmart.is_decided(creditmart.text(plan.target)) }}
    )
    {%- for rank in ranks %}
    {%- do reasons.append(creditmart.record(
        {'reason_rank': rank, 'place': 'place_' ~ rank, 'points_lost': 'largest_' ~ rank})) %},

    round_{{ rank }} as (
        select
            record_id, as_of
            {%- for taken in ranks[:rank] %}, place_{{ taken }}, largest_{{ taken }}{% endfor %}
            {%- for at in positions %}, if(place_{{ rank }} = {{ at }}, 0, lost_{{ at }}) as lost_{{ at }}{% endfor %}
        from (
            select *, case largest_{{ rank }} {% for at in positions %} when lost_{{ at }} then {{ at }}{% endfor %} end as place_{{ rank }}
            from (select *, greatest(0e0{% for at in positions %}, lost_{{ at }}{% endfor %}) as largest_{{ rank }} from round_{{ rank - 1 }})
        )
    )
    {%- endfor %}

    select
        {{ creditmart.text(plan.model) }} as model,
        {{ plan.version }} as version,
        record_id,
        as_of,
        reason_rank,
        case place {% for name, _ in features %} when {{ loop.index }} then {{ creditmart.text(name) }}{% endfor %} end as feature,
        points_lost
    from (select record_id, as_of, {{ creditmart.each_record(reasons) }} from round_{{ ranks[-1] }})
    where points_lost > 0
{%- endmacro %}
