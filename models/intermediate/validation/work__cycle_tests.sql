-- One row per window of a through-the-cycle model: the test of its PDs over all its years.
-- Each year's defaults get a normal score under the one-factor model, and the scores are added up.
{% set correlation = creditmart.number(creditmart.setting('validation.asset_correlation')) %}
{% set normal_cdf = creditmart.sql_function('normal_cdf') %}
{% set normal_inv = creditmart.sql_function('normal_inv') %}
{% set window = ['model', 'version', 'to_month'] %}
{% set year = ['model', 'version', 'year_end'] %}

with windows as (
    select * from {{ ref('work__verdict_windows') }}
    where philosophy = 'through_the_cycle'
),

members as materialized (
    select
        *,
        to_month - (to_month - month_index) // 12 * 12 as year_end
    from {{ creditmart.in_windows(ref('work__validation_sums'), 'windows') }}
    where is_independent and observations > 0 and has_prediction
),

-- Many windows hold the same year, which is tested once.
year_sums as (
    select * from members
    qualify to_month = min(to_month) over ({{ creditmart.partition_by(year) }})
),

cases as materialized (
    select
        *,
        {{ normal_inv }}(p) as threshold
    from {{ creditmart.binomial_cases('year_sums', year) }}
),

factors as (
    select
        step / 10 as factor,
        exp(-factor * factor / 2) as density
    from range(-60, 61) as steps (step)
),

conditional_pds as materialized (
    select
        {{ creditmart.column_list(year) }},
        factor,
        density,
        sum(weight * {{ normal_cdf }}(
            (threshold + sqrt({{ correlation }}) * factor) / sqrt(1 - {{ correlation }})
        )) / sum(weight) as pd
    from cases
    cross join factors
    where grade != 'all'
    group by all
),

-- Jeffreys' test at each value of the factor. Far from the count it is 0 or 1.
tails as (
    select
        {{ creditmart.column_list(year, 'cases') }},
        -- A year that expects next to no default tells next to nothing of the cycle.
        sqrt(n * p / (1 + n * p)) as importance,
        sum(density * case
            when abs(n * pd - d) > 8 * sqrt(greatest(n * pd, d) + 4) then cast(n * pd > d as int)
            else {{ creditmart.sql_function('beta_cdf') }}(pd, d + 0.5e0, n - d + 0.5e0)
        end) / sum(density) as tail
    from cases
    inner join conditional_pds on {{ creditmart.same_keys(year, 'cases', 'conditional_pds') }}
    where cases.grade = 'all'
    group by all
),

years as (
    select distinct
        {{ creditmart.column_list(window) }},
        year_end
    from members
)

select
    {{ creditmart.column_list(window, 'years') }},
    count(*) as years,
    {{ creditmart.ratio(
        'sum(-importance * ' ~ normal_inv ~ '(least(greatest(tail, 1e-9), 1 - 1e-9)))',
        'sqrt(sum(importance * importance))') }} as statistic
from years
inner join tails on {{ creditmart.same_keys(year, 'years', 'tails') }}
group by all
