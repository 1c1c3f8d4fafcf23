-- One row per version that the marts show.
{% for clash in creditmart.rows(
    'select model, min(target) as first, max(target) as second from ' ~ ref('work__outside_grades')
    ~ ' group by model having min(target) != max(target) order by model limit 1') %}
{% do creditmart.refuse('predictions, column target: the model "' ~ clash.model ~ '" has both '
    ~ clash.first ~ ' and ' ~ clash.second ~ ' rows, but a model has one target. Give each a name of '
    ~ "its own, as with `query: select * replace (model || '_' || target as model) from source`.") %}
{% endfor %}

select
    plans.model,
    plans.version,
    plans.target,
    plans.task,
    versions.method,
    versions.is_champion,
    versions.is_newest,
    versions.horizon_months
from {{ ref('scoring__plans') }} as plans
inner join {{ ref('registry__versions') }} as versions
    on plans.model = versions.model and plans.version = versions.version
where plans.is_applied
union all
select distinct
    model,
    0 as version,
    target,
    case when target = 'pd' then 'pd' else 'loss' end as task,
    'outside' as method,
    false as is_champion,
    true as is_newest,
    {{ creditmart.setting('horizon_months') }} as horizon_months
from {{ ref('work__outside_grades') }}
