-- One row per PD version that has a cut-off, split and band of scores.
{% set policies = creditmart.decision_policies(ref('scoring__models')) %}
{% set limits = [] %}
{% for policy in policies %}
{% for score in policy.limits %}
{% do limits.append({
    'model': policy.model, 'version': policy.version, 'score': score,
    'credit_limit': policy.limits[score]
}) %}
{% endfor %}
{% endfor %}

with policies as (
    select *
    from {{ creditmart.inline_table(policies, {
        'model': 'string', 'version': 'int', 'cutoff': 'double', 'refer_points': 'int',
        'cost_ratio': 'double'
    }) }}
),

limits as (
    select *
    from {{ creditmart.inline_table(limits, {
        'model': 'string', 'version': 'int', 'score': 'double', 'credit_limit': 'double'
    }) }}
),

-- Only a model without `train` records, such as an outside one, is tuned on all that it has.
best as (
    select
        model,
        version,
        split,
        cutoff,
        least(goods_accepted + bads_accepted, bads_accepted + bads_declined) as cases
    from {{ ref('marts__cutoffs') }}
    where bad_rate is not null
    qualify
        is_best
        and split = if(bool_or(split = 'train') over (partition by model, version), 'train', 'all')
),

rules as (
    select
        policies.model,
        policies.version,
        coalesce(policies.cutoff, best.cutoff) as cutoff,
        coalesce(policies.cutoff, best.cutoff) - policies.refer_points as refer_from,
        case
            when policies.cutoff is not null then 'Set in the settings.'
            else format(
                'The most profitable on the {} records at a cost ratio of {:g}.',
                if(best.split = 'train', 'training', 'known'), policies.cost_ratio
            ) || coalesce(
                ' ' || {{ creditmart.thin_note('best.cases', 'defaults or acceptances') }}, ''
            )
        end as basis
    from policies
    left join best on policies.model = best.model and policies.version = best.version
    where coalesce(policies.cutoff, best.cutoff) is not null
),

edges as (
    select
        *,
        unnest([cast('-inf' as double), refer_from, cutoff]) as low
    from rules
    union distinct
    select
        rules.*,
        limits.score as low
    from rules
    inner join limits on rules.model = limits.model and rules.version = limits.version
    where limits.score > rules.refer_from
),

bands as (
    select
        edges.*,
        lead(edges.low, 1, cast('inf' as double))
            over (partition by edges.model, edges.version order by edges.low)
            as high,
        case
            when edges.low >= edges.cutoff then 'accept'
            when edges.low >= edges.refer_from then 'refer'
            else 'decline'
        end as decision,
        case when edges.low >= edges.refer_from then limits.credit_limit end as credit_limit
    from edges
    asof left join limits
        on
            edges.model = limits.model
            and edges.version = limits.version
            and edges.low >= limits.score
),

counted as (
    select
        bands.*,
        counts.split,
        {% for measure in ['records', 'goods', 'bads', 'expected_bads'] %}
        sum(if(counts.score >= bands.low and counts.score < bands.high, counts.{{ measure }}, 0))
            as {{ measure }},
        {% endfor %}
        sum(counts.records) as all_records
    from bands
    inner join {{ ref('work__score_counts') }} as counts
        on bands.model = counts.model and bands.version = counts.version
    group by all
)

select
    model,
    version,
    split,
    low,
    high,
    decision,
    credit_limit,
    records,
    records / all_records as share,
    {{ creditmart.ratio('bads', 'goods + bads') }} as bad_rate,
    {{ creditmart.ratio('expected_bads', 'records') }} as expected_bad_rate,
    cutoff,
    basis,
    case
        when goods + bads = 0 then 'No record here has a known outcome.'
        else {{ creditmart.thin_note('goods + bads', 'known outcomes') }}
    end as note
from counted
order by model, version, split, low
