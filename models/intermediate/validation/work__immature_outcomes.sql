-- One row per application or outside PD model whose latest default rates collapse, as they do
-- when loans too young to have defaulted count as good.
{# The latest months must be under these shares of all earlier ones, and of the year before. #}
{% set max_share = {'earlier': 0.5, 'year_before': 0.75} %}
{% set max_chance = 0.001 %}

with months as (
    select
        sums.model,
        sums.version,
        sums.target,
        sums.as_of,
        {{ creditmart.month_index('sums.as_of') }} as month_index,
        sum(sums.observations) as observations,
        sum(sums.defaults) as defaults
    from {{ ref('work__validation_sums') }} as sums
    inner join {{ ref('work__validated_models') }} as models
        on sums.model = models.model and sums.version = models.version
    where
        sums.target in ('application', 'pd')
        and not models.is_history
        and sums.as_of is not null
        and sums.observations > 0
    group by all
),

cuts as (
    select
        *,
        sum(observations) over latest as latest_records,
        sum(defaults) over latest / latest_records as latest_rate,
        sum(observations) over earlier as earlier_records,
        sum(defaults) over earlier as earlier_defaults,
        earlier_defaults / earlier_records as earlier_rate,
        sum(defaults) over year_before / sum(observations) over year_before as year_before_rate,
        max(month_index) over latest - month_index as months_to_last,
        count(*) over year_before as dates_a_year
    from months
    window
        latest as (partition by model, version order by month_index desc),
        earlier as (
            partition by model, version order by month_index
            range between unbounded preceding and 1 preceding
        ),
        year_before as (
            partition by model, version order by month_index
            range between 12 preceding and 1 preceding
        )
),

tested as (
    select
        *,
        -- Of all the defaults, how likely is it that so many fall in the earlier months?
        {{ creditmart.binomial_tail(
            'earlier_defaults', '(earlier_defaults + latest_rate * latest_records)',
            '(earlier_records / (earlier_records + latest_records))') }} as chance
    from cuts
    where
        months_to_last < 12
        and latest_rate < {{ max_share.earlier }} * earlier_rate
        and latest_rate < {{ max_share.year_before }} * coalesce(year_before_rate, earlier_rate)
        -- On an outside model's yearly dates, one good year would look the same.
        and (target = 'application' or dates_a_year > 1)
)

select
    model,
    version,
    target,
    as_of as from_as_of,
    latest_rate,
    earlier_rate
from tested
where chance < {{ max_chance }}
qualify row_number() over (
    partition by model, version
    order by
        power(earlier_rate - latest_rate, 2) * earlier_records * latest_records desc, as_of asc
) = 1
