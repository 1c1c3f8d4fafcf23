-- One row per version and numeric feature: how much of what it scores lies beyond its training.
{# A new record is the highest or the lowest so far with a chance of 2 in n + 1. #}
{% set times_chance = 3 %}
{% set min_records = 5 %}

with counts as (
    select
        model,
        version,
        feature,
        low,
        high,
        sum(outside) as outside,
        sum(observations) as observations,
        max(as_of) as latest_as_of,
        coalesce(arg_max(outside, as_of), 0) as latest_outside,
        coalesce(arg_max(observations, as_of), 0) as latest_observations
    from {{ ref('scoring__range_counts') }}
    group by all
),

shares as (
    select
        counts.*,
        versions.target,
        -- No training record can be outside, so they would only dilute the share.
        greatest(counts.observations - versions.fitted_rows, counts.outside, 1) as others,
        {{ times_chance }} * 2 / (versions.fitted_rows + 1) as chance
    from counts
    inner join {{ ref('registry__versions') }} as versions
        on counts.model = versions.model and counts.version = versions.version
)

select
    model,
    version,
    target,
    feature,
    low,
    high,
    cast(outside as bigint) as outside,
    cast(observations as bigint) as observations,
    latest_as_of,
    latest_outside,
    latest_observations,
    -- Today's records feed capital and provisions, however small a part of all records they are.
    greatest(
        (outside - ceil(chance * others)) / others,
        case
            when latest_outside >= {{ min_records }}
                then (latest_outside - ceil(chance * latest_observations)) / latest_observations
        end,
        0
    ) as share_beyond_chance,
    case
        when share_beyond_chance >= lights.red_from then 'red'
        when share_beyond_chance > lights.amber_above then 'amber'
        else 'green'
    end as light
from shares
inner join {{ ref('policy__quality_lights') }} as lights
    on lights.check_name = 'outside_training_range'
