-- One row per thing to know about the decision rules.
{% set named = [] %}
{% for model in creditmart.setting('decisions.by_model') %}
{% do named.append({'model': model}) %}
{% endfor %}

with judged as (
    select
        model,
        version,
        bool_or(bad_rate is not null) as has_outcomes,
        max(profit) as best_profit
    from {{ ref('marts__cutoffs') }}
    where split = 'all'
    group by model, version
),

rules as (
    select
        model,
        version,
        max(cutoff) as cutoff,
        sum(share) as accept_rate
    from {{ ref('marts__decision_bands') }}
    where split = 'all' and decision = 'accept'
    group by model, version
),

known as (
    select list(distinct model) as names from judged
),

notes as (
    select
        'warning' as level,
        model as subject,
        'decisions.by_model names it, but no PD model of this name has scores.'
        || {{ creditmart.suggestion('model', 'known.names') }} as message
    from {{ creditmart.inline_table(named, {'model': 'string'}) }}
    cross join known
    where model not in (select judged.model from judged)
    union all
    select
        if(rules.cutoff is null or rules.accept_rate = 0, 'warning', 'note') as level,
        judged.model || ' version ' || judged.version as subject,
        case
            when rules.cutoff is null and judged.has_outcomes
                then 'No cut-off meets min_accept_rate and max_bad_rate, so nothing is decided.'
            when rules.accept_rate = 0
                then format('No score reaches the cut-off of {:g}.', rules.cutoff)
            when judged.best_profit < 0
                then 'Every cut-off loses money at this cost_ratio; declining all would cost less.'
        end as message
    from judged
    left join rules on judged.model = rules.model and judged.version = rules.version
)

select
    'decisions' as area,
    level,
    subject,
    message
from notes
where message is not null
