-- One row per cell of similar exposures and combination of segments, at the latest date.
{% set keys = creditmart.cell_keys() | join(', ') %}
{% set bands = {
    'own_cell': 'case when size.is_small then exposure_id end',
    'pd_band': 'round(2 * ln(%s))' % creditmart.at_least('pit_pd', '1e-9'),
    'capital_pd_band': 'round(2 * ln(%s))' % creditmart.at_least('capital_pd', '1e-9'),
    'lgd_band': 'round(5 * sqrt(unbiased_lgd))',
    'ltv_band': 'ceil(20 * %s)' % creditmart.at_most('ltv', 1.5),
    'turnover_band': 'ceil(%s / 25)' % creditmart.at_most('turnover', 75),
} %}
{% set cell = creditmart.cell_keys() + bands | list
    + ['approach', 'standardised_rule', 'correlation_multiplier'] %}

with capital as (
    select * from {{ ref('marts__capital') }}
    where
        regime = {{ creditmart.own_regime() }}
        and as_of is not distinct from (select max(as_of) from {{ ref('work__exposures') }})
),

counted as (
    select * from capital
    where {{ creditmart.is_in_total(creditmart.own_approach()) }}
),

standardised as (
    select * from capital
    where approach = 'standardised'
),

measured as (
    select
        {{ creditmart.all_but('maturity', of='exposures') }},
        -- Held between its floor and cap, so that it can be averaged.
        counted.maturity,
        counted.approach,
        counted.correlation_multiplier,
        counted.specific_provisions,
        counted.expected_loss as regulatory_loss,
        counted.rwa,
        standardised.rwa as standardised_rwa,
        standardised.standardised_rule
    from {{ creditmart.latest_exposures() }} as exposures
    inner join counted on exposures.exposure_id = counted.exposure_id
    inner join standardised on exposures.exposure_id = standardised.exposure_id
),

portfolio as (
    select {{ creditmart.stressed_columns() | join(', ') }} from measured
    union all
    select * from {{ creditmart.grade_exposures() }}
),

size as (
    select count(*) <= {{ creditmart.setting('stress.exact_up_to', 0) }} as is_small
    from {{ creditmart.latest_exposures() }}
),

banded as (
    select
        {{ creditmart.all_but('grade', of='portfolio') }},
        coalesce(grade, 'missing') as grade,
        drawn + undrawn as amount,
        {% for name, band in bands.items() %}
        {{ band }} as {{ name }},
        {% endfor %}
        0 as pd_shift,
        0 as notches_down
    from portfolio
    cross join size
    where drawn + undrawn > 0
)

select
    dense_rank() over (order by {{ creditmart.nulls_last(cell) }}) as cell_id,
    {{ keys }},
    sum(amount) as amount,
    sum(drawn) as drawn,
    sum(undrawn) as undrawn,
    sum(specific_provisions) as specific_provisions,
    {% for name, weight in creditmart.cell_averages().items() %}
    sum({{ name }} * {{ weight }}) as weighted_{{ name }},
    {% endfor %}
    {% for name, amount in creditmart.stress_amounts().items() %}
    sum({{ amount }}) as exact_{{ name }}{{ ',' if not loop.last }}
    {% endfor %}
    {{ creditmart.segment_columns() }}
from banded
group by {{ cell | join(', ') }}{{ creditmart.segment_columns() }}
