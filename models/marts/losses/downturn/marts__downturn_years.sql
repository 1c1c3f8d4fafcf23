-- One row per parameter, loss group and year of default.
{% set named = [] %}
{% for parameter in ['lgd', 'ccf'] %}
{% for year in creditmart.setting(parameter ~ '.downturn.years') %}
{% do named.append({'parameter': parameter, 'default_year': year}) %}
{% endfor %}
{% endfor %}

with defaults as (
    select
        *,
        value - avg(value) over (partition by parameter, loss_group) as excess
    from {{ ref('work__loss_records') }}
    where value is not null
),

named as (
    select *
    from {{ creditmart.inline_table(named, {'parameter': 'string', 'default_year': 'int'}) }}
),

candidates as (
    select * from named
    union
    select
        parameter,
        worst_year as default_year
    from {{ ref('marts__downturn_factors') }}
    cross join (values ('lgd'), ('ccf')) as parameters (parameter)
    where finds_downturn and parameter not in (select parameter from named)
),

years as (
    select
        parameter,
        dimension,
        segment,
        cast(year(default_date) as int) as default_year,
        count(*) filter (is_independent) as defaults,
        count(observed) filter (is_independent) as resolved,
        avg(value) as average,
        sum(value * ead) filter (ead > 0) / sum(ead) filter (ead > 0) as exposure_weighted,
        avg(excess) as excess
    from {{ creditmart.by_loss_group('defaults') }}
    where default_date is not null
    group by parameter, dimension, segment, default_year
),

marked as (
    select
        years.* exclude (resolved),
        -- Open workouts count at a projection, which cannot show that their year was bad.
        least(years.defaults, 2 * years.resolved)
        >= {{ creditmart.loss_setting('min_defaults', by='years.parameter') }}
            as has_enough_defaults,
        candidates.default_year is not null as is_candidate
    from years
    left join candidates
        on years.parameter = candidates.parameter and years.default_year = candidates.default_year
),

worst as (
    select
        parameter,
        first(default_year order by excess desc, default_year asc) as default_year
    from marked
    where dimension = 'all' and is_candidate and has_enough_defaults
    group by parameter
)

select
    marked.*,
    worst.default_year is not null as is_downturn
from marked
left join worst on marked.parameter = worst.parameter and marked.default_year = worst.default_year
