-- One row per model version and month with outcomes: how far back a verdict then has to look.
{# A year of losses is ripe once it has this share of the outcomes that earlier records have. #}
{% set min_ripeness = 0.9 %}

with outside_losses as (
    select
        model,
        version,
        as_of,
        sum(sum(observations)) over last_year / sum(sum(scored)) over last_year as recent_share,
        sum(sum(observations)) over so_far / sum(sum(scored)) over so_far as usual_share
    from {{ ref('work__validation_sums') }}
    where task = 'loss' and version = 0 and as_of is not null
    group by model, version, as_of
    window
        so_far as (partition by model, version order by as_of),
        last_year as (
            partition by model, version order by {{ creditmart.month_index('as_of') }}
            range between 11 preceding and current row
        )
),

-- The latest losses are no fair sample. Of recent defaults only the quick workouts have ended,
-- and the latest months of the older defaults are those of the slowest.
ripe as (
    select
        model,
        version,
        max(as_of) as until_date
    from outside_losses
    where recent_share >= {{ min_ripeness }} * usual_share
    group by model, version
    union all
    select
        model,
        version,
        (
            select max(records.as_of) from {{ ref('work__loss_records') }} as records
            where records.parameter = 'lgd' and records.is_learnable
        ) as until_date
    from {{ ref('work__validated_models') }}
    where target = 'lgd_in_default'
),

outcomes as (
    select
        sums.*,
        {{ creditmart.window_month() }} as month_index,
        bool_and(split = 'train') over whole as is_in_sample,
        coalesce(as_of > ripe.until_date, false) as is_unripe,
        bool_or(is_unripe) over whole as has_unripe
    from {{ ref('work__validation_sums') }} as sums
    left join ripe on sums.model = ripe.model and sums.version = ripe.version
    where is_independent and observations > 0
    window whole as (partition by sums.model, sums.version)
),

months as (
    select
        model,
        version,
        is_in_sample,
        has_unripe,
        month_index,
        as_of,
        sum(observations) as observations,
        sum(defaults) as defaults,
        coalesce(sum(observations * prediction_sum / weight), 0) as expected_defaults
    from outcomes
    where (split != 'train' or is_in_sample) and not is_unripe
    group by all
),

-- Every run of months. Dated records never share one with undated ones.
runs as (
    select
        ends.model,
        ends.version,
        models.task,
        models.philosophy,
        ends.is_in_sample,
        ends.has_unripe,
        starts.month_index as from_month,
        ends.month_index as to_month,
        starts.as_of as from_as_of,
        ends.as_of as to_as_of,
        sum(starts.observations) over backwards as observations,
        case
            when models.task = 'pd'
                then greatest(
                    sum(starts.defaults) over backwards,
                    sum(starts.expected_defaults) over backwards
                )
            else sum(starts.observations) over backwards
        end as events,
        lead(starts.month_index) over backwards as month_before
    from months as ends
    inner join months as starts
        on
            ends.model = starts.model
            and ends.version = starts.version
            and ends.month_index >= starts.month_index
            and (ends.as_of is null) = (starts.as_of is null)
    inner join {{ ref('work__validated_models') }} as models
        on ends.model = models.model and ends.version = models.version
    window backwards as (
        partition by ends.model, ends.version, ends.month_index order by starts.month_index desc
    )
)

select
    * exclude (month_before) replace (
        cast(runs.observations as bigint) as observations, round(runs.events, 6) as events
    )
from runs
where
    month_before is null
    or (
        philosophy is distinct from 'through_the_cycle'
        and month_before <= to_month - 12
        and not {{ creditmart.is_thin('runs.events') }}
    )
qualify from_month = max(from_month) over (partition by model, version, to_month)
