-- One row per set of shocks that the portfolio is valued under.
{% set sensitivities = [] %}
{% for name, shocks in creditmart.setting('stress.sensitivities').items() %}
{% do sensitivities.append(dict(shocks, name=name)) %}
{% endfor %}

with portfolio as (
    select max(as_of) as as_of
    from {{ ref('work__stress_cells') }}
    having count(*) > 0
),

steps as (
    select
        'start' as kind,
        'actual' as name,
        0 as quarter,
        0 as years
    union all by name
    select
        'scenario' as kind,
        scenario as name,
        * exclude (scenario)
    from {{ creditmart.stress_fit_part(ref('work__stress_fit'), 'quarters', {
        'scenario': 'varchar', 'quarter': 'int', 'month_index': 'int', 'years': 'double',
        'pd_shift': 'double', 'factor': 'double', 'lgd_add': 'double', 'collateral_cut': 'double'}) }}
    union all by name
    select
        'sensitivity' as kind,
        *
    from {{ creditmart.inline_table(sensitivities, {
        'name': 'string', 'pd_multiplier': 'double', 'lgd_add': 'double', 'notches': 'int',
        'collateral_cut': 'double', 'limits_drawn': 'double', 'correlation_multiplier': 'double'}) }}
    union all by name
    select
        'reverse' as kind,
        cast(point as string) as name,
        point / 4 as factor
    from range(33) as grid (point)
    where {{ creditmart.own_funds('cet1') }} is not null
)

select
    row_number() over (order by kind, name, quarter) as step_id,
    kind,
    name,
    quarter,
    case
        when kind = 'scenario' then {{ creditmart.month_end('month_index') }} else portfolio.as_of
    end as as_of,
    coalesce(years, 1) as years,
    factor,
    {% for name in ['pd_shift', 'lgd_add', 'notches', 'collateral_cut', 'limits_drawn'] %}
    coalesce({{ name }}, 0) as {{ name }},
    {% endfor %}
    coalesce(pd_multiplier, 1) as pd_multiplier,
    coalesce(correlation_multiplier, 1) as correlation_multiplier
from steps
cross join portfolio
