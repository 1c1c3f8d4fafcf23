-- One row per measure that has a light.
{% set overrides = [] %}
{% for measure, limits in creditmart.setting('validation.thresholds').items() if limits %}
{% do overrides.append(dict(limits, measure=measure)) %}
{% endfor %}
{% set types = {'measure': 'string', 'amber': 'double', 'red': 'double'} %}

select
    seed.measure,
    seed.adverse,
    coalesce(own.amber, seed.amber) as amber,
    coalesce(own.red, seed.red) as red,
    if(own.measure is null, seed.source, 'the settings') as source
from {{ ref('policy__traffic_lights') }} as seed
left join {{ creditmart.inline_table(overrides, types) }} as own on seed.measure = own.measure
