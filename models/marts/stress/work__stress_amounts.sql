-- One row per step and segment. Each cell is valued as one average exposure, and only the change
-- is added to its exposures' exact amounts, so that the starting point is that of marts.capital.
-- The linter misreads the indent of a loop that ends a select list.
-- noqa: disable=LT02
{% set amounts = creditmart.stress_amounts() %}
{% set counted = creditmart.counted_approach(creditmart.own_approach()) %}

with cells as (
    select
        cell_id,
        {{ creditmart.cell_keys() | join(', ') }},
        {% for name, weight in creditmart.cell_averages().items() %}
        -- Rounding keeps a value that lies on the edge of a band there.
        round({{ creditmart.ratio('sum(weighted_' ~ name ~ ')', 'sum(' ~ weight ~ ')') }}, 14)
            as {{ name }},
        {% endfor %}
        sum(amount) as amount,
        sum(drawn) as drawn,
        sum(undrawn) as undrawn,
        sum(specific_provisions) as specific_provisions
    from {{ ref('work__stress_cells') }}
    group by cell_id, {{ creditmart.cell_keys() | join(', ') }}
),

shocked as (
    select * from {{ creditmart.shocked_cells('cells') }}
),

ruled as (
    select *
    from {{ creditmart.with_rules('shocked', 'rules.regime = ' ~ creditmart.own_regime()) }}
    where approach in ('standardised', {{ counted }})
),

-- Materialised, or DuckDB pastes each step of the formula into the next and reruns it.
valued as materialized (
    select
        *,
        expected_loss as regulatory_loss,
        rwa as standardised_rwa
    from {{ creditmart.capital_rows('ruled', 'correlation_scale') }}
),

measured as (
    select
        step_id,
        cell_id,
        kind,
        is_adverse,
        {% for name, amount in amounts.items() %}
        sum({{ amount }}) filter (
            approach = {{ "'standardised'" if name == 'standardised_rwa' else counted }}
        ) as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    from valued
    group by step_id, cell_id, kind, is_adverse
),

starts as (
    select * from measured
    where kind = 'start'
),

-- The IRB formula asks less capital of a very high PD, and floors and caps can do the like.
-- A stress test takes no such relief.
outcomes as (
    select
        measured.step_id,
        measured.cell_id,
        measured.kind,
        {% for name in amounts %}
        case
            when measured.is_adverse and measured.{{ name }} < starts.{{ name }}
                then starts.{{ name }}
            else measured.{{ name }}
        end as {{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    from measured
    inner join starts on measured.cell_id = starts.cell_id
),

parts as (
    select
        cell_id,
        dimension,
        segment,
        {% for name in amounts %}
        sum(exact_{{ name }}) as {{ name }},
        {% endfor %}
        sum(amount) as amount
    from {{ creditmart.by_class_grade_and_segment(ref('work__stress_cells')) }}
    group by cell_id, dimension, segment
),

shares as (
    select
        parts.cell_id,
        parts.dimension,
        parts.segment,
        {% for name in amounts %}
        coalesce(parts.{{ name }} / nullif(whole.{{ name }}, 0), parts.amount / whole.amount)
            as share_of_{{ name }},
        -- Grade counts have no rows in marts.capital to start from.
        coalesce(parts.{{ name }} - share_of_{{ name }} * starts.{{ name }}, 0)
            as rest_of_{{ name }}{{ ',' if not loop.last }}
        {% endfor %}
    from parts
    inner join parts as whole on parts.cell_id = whole.cell_id and whole.dimension = 'all'
    inner join starts on parts.cell_id = starts.cell_id
)

select
    outcomes.step_id,
    shares.dimension,
    shares.segment,
    {% for name in amounts %}
    sum(rest_of_{{ name }} + share_of_{{ name }} * outcomes.{{ name }})
        as {{ name }}{{ ',' if not loop.last }}
    {% endfor %}
from outcomes
inner join shares on outcomes.cell_id = shares.cell_id
where outcomes.kind <> 'reverse' or shares.dimension = 'all'
group by outcomes.step_id, shares.dimension, shares.segment
