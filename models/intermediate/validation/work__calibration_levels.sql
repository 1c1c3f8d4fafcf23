-- One row per window of a PD or loss model: whether its estimates are as high as the outcomes.
{% set window = ['model', 'version', 'to_month'] %}

with windows as (
    select * from {{ ref('work__verdict_windows') }}
),

sums as materialized (
    select * replace (cast(null as string) as grade)
    from {{ creditmart.in_windows(ref('work__validation_sums'), 'windows') }}
    where is_independent and has_prediction
),

pd_sums as (
    select * from sums
    where task = 'pd'
),

loss_sums as (
    select * from sums
    where task = 'loss'
),

-- `chance` is one-sided: near 0 if risk is understated, and near 1 if it is overstated.
tests as (
    select
        {{ creditmart.column_list(window, 'cases') }},
        cases.expected,
        cases.observed,
        if(cycle.years is null, 'Jeffreys', 'one-factor') as test,
        case
            when cycle.years is null then {{ creditmart.jeffreys_p_value() }}
            else {{ creditmart.sql_function('normal_cdf') }}(-cycle.statistic)
        end as chance
    from {{ creditmart.binomial_cases('pd_sums', window) }} as cases
    left join {{ ref('work__cycle_tests') }} as cycle
        on {{ creditmart.same_keys(window, 'cases', 'cycle') }}
    union all
    select
        {{ creditmart.column_list(window) }},
        expected,
        observed,
        't-test' as test,
        p_value as chance
    from {{ creditmart.t_tests_from_sums('loss_sums', window) }}
),

gaps as (
    select
        tests.*,
        windows.events,
        windows.task,
        observed < expected as is_overstated,
        {{ creditmart.at_most('2 * if(is_overstated, 1 - chance, chance)', 1) }} as p_value,
        round(case
            when windows.task = 'loss' then abs(observed - expected)
            else greatest(observed, expected) / greatest(least(observed, expected), 1e-12) - 1
        end, 9) as gap
    from tests
    inner join windows on {{ creditmart.same_keys(window, 'tests', 'windows') }}
),

lights as (
    select
        *,
        case
            when test = 'one-factor' then {{ creditmart.light('cycle_p_value', 'p_value') }}
            else {{ creditmart.light('p_value', 'p_value') }}
        end as by_chance,
        case
            when task = 'loss' then {{ creditmart.light('loss_gap', 'gap') }}
            else {{ creditmart.light('pd_gap', 'gap') }}
        end as by_size,
        case
            when {{ creditmart.is_thin('events') }} then 'grey'
            else {{ creditmart.mildest_light(['by_chance', 'by_size']) }}
        end as either_way,
        -- Too high an estimate costs business and capital, but hides no risk.
        if(is_overstated and either_way = 'red', 'amber', either_way) as light
    from gaps
)

select
    {{ creditmart.column_list(window) }},
    expected,
    observed,
    p_value,
    light,
    light = 'red' or (light = 'amber' and is_overstated) as needs_recalibration,
    concat(
        {{ creditmart.percent('observed') }}, ' observed against ',
        {{ creditmart.percent('expected') }}, ' predicted',
        case
            when light = 'grey' then ''
            when p_value < 0.001 then format(', {} p < 0.001', test)
            else format(', {} p = {:.3f}', test, p_value)
        end,
        case
            when light = 'grey' then ''
            when is_overstated and light = 'amber' then ', so risk is overstated'
            when by_chance = 'green' and by_size != 'green' then ', within chance'
            when by_chance != light then ', but the gap is small'
        end
    ) as finding
from lights
