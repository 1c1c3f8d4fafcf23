-- One row per cell of similar exposures, combination of segments and distance from stage 2, at the
-- latest date.
-- The linter misreads the indent of a loop that ends a select list.
-- noqa: disable=LT02
{% set keys = creditmart.cell_keys() | join(', ') %}
{% set bands = {
    'own_cell': 'case when size.is_small then exposure_id end',
    'pd_band': 'round(2 * ln(%s))' % creditmart.at_least('pit_pd', '1e-9'),
    'capital_pd_band': 'round(2 * ln(%s))' % creditmart.at_least('capital_pd', '1e-9'),
    'lgd_band': 'round(5 * sqrt(unbiased_lgd))',
    'ltv_band': 'ceil(20 * %s)' % creditmart.at_most('ltv', 1.5),
    'market_ltv_band': 'ceil(20 * %s)' % creditmart.at_most('market_ltv', 1.5),
    'support_band': 'round(20 * supporting_factor)',
    'is_guaranteed': 'guarantor_weight is not null',
    'turnover_band': 'ceil(%s / 25)' % creditmart.at_most('turnover', 75),
} %}
{% set cell = creditmart.cell_keys() + bands | list
    + ['approach', 'standardised_rule', 'correlation_multiplier'] %}
{% set columns = creditmart.cell_keys() + creditmart.cell_averages() | list
    + creditmart.segment_names() + [
    'exposure_id', 'drawn', 'undrawn', 'approach', 'specific_provisions', 'regulatory_loss', 'rwa',
    'standardised_rwa', 'standardised_rule', 'correlation_multiplier', 'supporting_factor',
    'defaulted_undrawn', 'stage', 'ecl', 'ecl_12m', 'later_ecl', 'room',
] %}
{% set rules = creditmart.setting('provisions') %}
{% set risen_pd = 'greatest(%s * expected_pd, expected_pd + %s)'
    % (creditmart.number(rules.pd_ratio), creditmart.number(rules.pd_rise)) %}
{% set ead = creditmart.stress_amounts().ead %}

with exposures as (
    select * from {{ creditmart.current_rows(ref('work__exposures')) }}
    where as_of is not distinct from (select max(as_of) from {{ ref('work__exposures') }})
),

capital as (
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

-- A shock multiplies today's risk, and not what the weighted scenarios have added to it.
unweighted as (
    select
        exposure_id,
        as_of,
        max(todays_ecl_12m) as ecl_12m
    from {{ creditmart.current_rows(ref('work__scenario_losses')) }}
    group by exposure_id, as_of
),

provisions as (
    select
        booked.exposure_id,
        booked.as_of,
        stage,
        ecl,
        unweighted.ecl_12m,
        ecl_lifetime - booked.ecl_12m as later_ecl,
        -- The rise in the coming year's PD that would put it in stage 2.
        case when stage = 1 then least(
            {{ creditmart.number(rules.high_risk_pd) }},
            case when expected_pd is not null then greatest(
                {{ creditmart.number(rules.low_risk_pd) }},
                {% if rules.staging == 'lifetime' %}
                pd + ({{ risen_pd }} - average_pd)
                * greatest(lifetime_pd / nullif(average_pd, 0), 1)
                {% else %}
                {{ risen_pd }}
                {% endif %}
            ) end
        ) - pd end as room
    from {{ creditmart.current_rows(ref('work__provisions')) }} as booked
    left join unweighted
        on
            booked.exposure_id = unweighted.exposure_id
            and booked.as_of is not distinct from unweighted.as_of
),

measured as (
    select
        {{ creditmart.star_except(
            'maturity, pit_pd, unbiased_lgd, unbiased_ccf', of='exposures') }},
        -- In today's economy, which only a tape's PD already has.
        case
            when exposures.source = 'loan_outcomes' and terms.pd_shift is not null
                then {{ creditmart.shifted_pd('exposures.pit_pd', 'terms.pd_shift') }}
            else exposures.pit_pd
        end as pit_pd,
        {% for name in ['lgd', 'ccf'] %}
        {{ creditmart.shifted_loss('unbiased_' ~ name, 'coalesce(terms.%s_shift, 0)' % name) }}
            as unbiased_{{ name }},
        {% endfor %}
        {% for name in creditmart.cell_drivers() %}
        terms.{{ name | replace('todays_', '') }} as {{ name }},  -- noqa: AL09
        {% endfor %}
        coalesce(terms.ltv, exposures.ltv) as market_ltv,
        {{ creditmart.star_except('exposure_id, as_of', of='provisions') }},
        -- Held between its floor and cap, so that it can be averaged.
        counted.maturity,
        counted.approach,
        counted.correlation_multiplier,
        counted.specific_provisions,
        counted.expected_loss as regulatory_loss,
        counted.rwa,
        counted.supporting_factor,
        counted.collateral_factor,
        counted.guarantee_share,
        counted.guarantor_weight,
        counted.guarantor_loss_rate,
        case when standardised.property_ltv > exposures.ltv then standardised.property_ltv end
            as lowest_ltv,
        standardised.floor_rwa as standardised_rwa,
        standardised.standardised_rule
    from exposures
    inner join counted on exposures.exposure_id = counted.exposure_id
    inner join standardised on exposures.exposure_id = standardised.exposure_id
    left join {{ creditmart.current_rows(ref('work__provision_terms')) }} as terms
        on
            exposures.exposure_id = terms.exposure_id
            and exposures.as_of is not distinct from terms.as_of
    left join provisions
        on
            exposures.exposure_id = provisions.exposure_id
            and exposures.as_of is not distinct from provisions.as_of
),

-- Without any exposure the latest grade counts stand in: one senior unsecured corporate exposure
-- for each grade.
{% set history = creditmart.setting('stress.history') %}
{% set pd = 'coalesce(stated_pd, pooled_pd)' %}
{% set lgd = creditmart.number(creditmart.setting('capital.assumed_lgd')) %}
{% set stand_in = {
    'exposure_id': "concat(model, ' ', grade)", 'as_of': 'max(as_of) over ()', 'source': "'grades'",
    'exposure_class': "'corporate'", 'grade': 'grade', 'rating_notch': 'notches.notch',
    'drawn': 'obligors * ' ~ creditmart.number(creditmart.setting('stress.exposure_per_obligor')),
    'undrawn': '0e0', 'commitment_type': "'commitment'", 'collateral_type': "'none'",
    'is_defaulted': 'false', 'subordinated': 'false', 'income_producing': 'false', 'is_revolving': 'true',
    'pit_pd': pd, 'capital_pd': pd, 'unbiased_lgd': lgd, 'downturn_lgd': lgd, 'specific_provisions': '0e0',
} %}
grade_counts as (
    select
        *,
        greatest(sum(defaults) over grades, 0.5e0) / sum(obligors) over grades as pooled_pd
    from {{ ref('work__default_history') }}
    where
        source not in ('performance', 'loan_outcomes')
        and source = coalesce({{ creditmart.text(history) }}, source)
        and not exists (select 1 from {{ creditmart.current_rows(ref('work__exposures')) }})
    window grades as (partition by source, model, grade)
    qualify
        source = min(source) over ()
        and as_of is not distinct from max(as_of) over (partition by source, model)
),

grade_exposures as (
    select
        {% for name in columns %}
        {{ stand_in.get(name, 'null') }} as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    from grade_counts
    left join {{ ref('policy__rating_notches') }} as notches
        on upper(trim(grade_counts.grade)) = notches.external_rating
    where {{ pd }} < 1
),

portfolio as (
    select {{ columns | join(', ') }} from measured
    union all
    select * from grade_exposures
),

size as (
    select count(*) <= {{ creditmart.setting('stress.exact_up_to') }} as is_small
    from exposures
),

banded as (
    select
        {{ creditmart.star_except('grade', of='portfolio') }},
        coalesce(grade, 'missing') as grade,
        coalesce(nullif(drawn + undrawn, 0), defaulted_undrawn) as amount,
        {% for name, band in bands.items() %}
        {{ band }} as {{ name }},
        {% endfor %}
        1 + room / nullif(pit_pd, 0) as headroom,
        0 as pd_shift,
        0 as notches_down
    from portfolio
    cross join size
    where drawn + undrawn + coalesce(defaulted_undrawn, 0) > 0
)

select
    dense_rank() over (order by {{ creditmart.nulls_last(cell) }}) as cell_id,
    {{ keys }},
    sum(amount) as amount,
    sum(drawn) as drawn,
    sum(undrawn) as undrawn,
    sum(specific_provisions) as specific_provisions,
    sum(ecl) as provisions,
    sum(ecl_12m) as ecl_12m,
    sum(case when stage = 2 then {{ ead }} when stage is not null then 0 end) as stage_2_ead,
    sum(case when stage = 1 then {{ ead }} end) as stage_1_ead,
    sum(case when stage = 1 then later_ecl end) as later_ecl,
    sum(headroom * amount) / sum(amount) as headroom,
    {% for name, weight in creditmart.cell_averages().items() %}
    sum({{ name }} * {{ weight }}) as weighted_{{ name }},
    {% endfor %}
    {% for name, amount in creditmart.stress_amounts().items() %}
    sum({{ amount }}) as exact_{{ name }}{{ ',' if not loop.last }}
    {% endfor %}
    {{ creditmart.segment_columns() }}
from banded
group by
    {{ cell | join(', ') }}{{ creditmart.segment_columns() }},
    floor(10 * ln({{ creditmart.at_most(creditmart.at_least('headroom', 1), 20) }}))
