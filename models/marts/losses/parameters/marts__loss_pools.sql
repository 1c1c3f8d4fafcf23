-- One row per LGD or CCF version, split and pool of predictions.
{% set pools = [] %}
{% for parameter in ['lgd', 'ccf'] %}
{% set edges = creditmart.setting(parameter ~ '.pools') %}
{% for low, high in zip([none] + edges, edges + [none]) %}
{% do pools.append({'parameter': parameter, 'pool': loop.index, 'low': low, 'high': high}) %}
{% endfor %}
{% endfor %}

select
    model,
    version,
    target,
    split,
    pool,
    coalesce(low, 0) as low,
    high,
    count(*) as records,
    count(outcome) as observations,
    coalesce(avg(prediction) filter (where outcome is not null), avg(prediction)) as predicted,
    avg(outcome) as observed,
    stddev_samp(outcome) / sqrt(count(outcome)) as std_error,
    case when observations < 2 then 'Fewer than two outcomes are known.' end as note
from {{ ref('marts__scores') }}
inner join {{ creditmart.inline_table(
    pools, {'parameter': 'string', 'pool': 'int', 'low': 'double', 'high': 'double'}) }} as pools
    on
        pools.parameter = case when target = 'ccf' then 'ccf' else 'lgd' end
        and prediction >= coalesce(low, prediction)
        and prediction < coalesce(high, prediction + 1)
where target in ('lgd', 'lgd_in_default', 'ccf')
group by model, version, target, split, pool, pools.low, high
