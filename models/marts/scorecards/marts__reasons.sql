-- One row per scorecard version, record and adverse reason.
-- depends_on: {{ ref('core__tape') }}
-- depends_on: {{ ref('registry__undated_records') }}
{% set samples = {
    'application': ref('samples__application'), 'behaviour': ref('samples__behaviour')
} %}
{% set top = creditmart.setting('decisions.top_reasons') %}

select *
from {{ creditmart.inline_table([], {
    'model': 'string', 'version': 'int', 'record_id': 'string', 'as_of': 'date',
    'reason_rank': 'int', 'feature': 'string', 'points_lost': 'double'
}) }}
{% for plan in creditmart.applied_plans(ref('scoring__plans'))
    if top and plan.target in samples and plan.points_lost_sql != '[]' %}
{% set features = fromjson(plan.points_lost_sql) %}
{% set positions = range(1, features | length + 1) | list %}
{% set ranks = positions[:top] %}
{% set reasons = [] %}
union all
select * from (
    with round_0 as (
        select
            {% for _, lost in features %}
            {{ lost }} as lost_{{ loop.index }},
            {% endfor %}
            record_id,
            as_of
        from {{ creditmart.planned_records(plan, samples[plan.target]) }}
        where {{ creditmart.is_decided(creditmart.text(plan.target), ref('core__tape')) }}
    ),

    -- Each round takes the largest loss that is left, at a fifth of the cost of sorting them all.
    -- The plan lists features by name, so ties break as in `Estimator.reasons`.
    {% for rank in ranks %}
    {% do reasons.append(creditmart.record(
        {'reason_rank': rank, 'place': 'place_' ~ rank, 'points_lost': 'largest_' ~ rank})) %}
    {% set losses = 'lost_' ~ positions | join(', lost_') %}
    with_largest_{{ rank }} as (
        select
            *,
            greatest(0e0, {{ losses }}) as largest_{{ rank }}
        from round_{{ rank - 1 }}
    ),

    with_place_{{ rank }} as (
        select
            *,
            case largest_{{ rank }}
                {% for at in positions %}
                when lost_{{ at }} then {{ at }}
                {% endfor %}
            end as place_{{ rank }}
        from with_largest_{{ rank }}
    ),

    round_{{ rank }} as (
        select
            {% for at in positions %}
            if(place_{{ rank }} = {{ at }}, 0, lost_{{ at }}) as lost_{{ at }},
            {% endfor %}
            {{ creditmart.star_except(losses) }}
        from with_place_{{ rank }}
    ),
    {% endfor %}

    reasons as (
        select
            record_id,
            as_of,
            {{ creditmart.each_record(reasons) }}
        from round_{{ ranks | length }}
    )

    select
        {{ creditmart.text(plan.model) }} as model,
        {{ plan.version }} as version,
        record_id,
        as_of,
        reason_rank,
        case place
            {% for name, _ in features %}
            when {{ loop.index }} then {{ creditmart.text(name) }}
            {% endfor %}
        end as feature,
        points_lost
    from reasons
    where points_lost > 0
) as of_version
{% endfor %}
