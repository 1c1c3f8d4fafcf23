-- One row per model version, split and date: the PSI that decides the verdict's stability level.
{% set slice = creditmart.slice_keys() %}
{% set bin = ['model', 'version', 'feature', 'bin_index'] %}

with models as (
    select * from {{ ref('work__validated_models') }}
),

-- The performing book differs from a loss model's training defaults by construction, as all
-- applicants do from the accepted ones. Such dates are compared with earlier records of their kind.
unlike_training as (
    select
        models.model,
        models.version,
        dates.as_of,
        dates.as_of = min(dates.as_of) over () as is_baseline,
        'the book of ' || min(dates.as_of) over () as baseline
    from models
    cross join {{ ref('core__reporting_dates') }} as dates
    where models.version > 0 and models.target in ('lgd', 'ccf')
    union all
    select
        model,
        version,
        as_of,
        bool_or(split = 'train'),
        'all applicants at development'
    from {{ ref('work__validation_sums') }}
    where
        target = 'application'
        and exists (
            select 1 from {{ ref('samples__application') }}
            where not accepted and outcome is null
        )
    group by model, version, as_of
),

unlike_counts as (
    select
        counts.*,
        dates.is_baseline,
        dates.baseline
    from {{ ref('work__stability_counts') }} as counts
    inner join unlike_training as dates
        on
            counts.model = dates.model
            and counts.version = dates.version
            and counts.as_of = dates.as_of
    where counts.split = 'all'
),

rebased_counts as (
    select
        * replace (
            sum(if(is_baseline, actual, 0)) over same_bin as expected,
            sum(if(is_baseline, actual_weight, 0)) over same_bin as expected_weight
        )
    from unlike_counts
    window same_bin as ({{ creditmart.partition_by(bin) }})
),

rebased as materialized (
    select *
    from {{ creditmart.psi(
        'rebased_counts', slice + ['feature', 'baseline'],
        expected_weight='expected_weight', actual_weight='actual_weight') }}
    where psi is not null
),

indices as (
    select * from rebased
    union all by name
    select plain.*
    from {{ ref('marts__stability') }} as plain
    anti join rebased on {{ creditmart.same_keys(slice, 'plain', 'rebased') }}
    where plain.psi is not null
),

calendar_features as (
    select
        model,
        version,
        unnest(from_json(calendar_features, '["varchar"]')) as feature
    from {{ ref('scoring__plans') }}
),

weighed as (
    select
        indices.*,
        -- On few records some feature has a high PSI by chance alone, which is no reason to act.
        indices.p_value
        * count(*) over (partition by {{ creditmart.column_list(slice, 'indices') }}) as chance,
        {{ creditmart.mildest_light(
            ['indices.light', creditmart.light('p_value', 'chance')]) }} as beyond_chance,
        indices.feature in ('prediction', 'grade') as is_output,
        calendar.feature is not null as is_calendar,
        -- The calendar moves these models' other features a little too: an early rating has no
        -- trend yet, and a default's features are the older the later it falls in its cohort.
        models.task != 'pd' and not is_output as is_indirect
    from indices
    inner join models on indices.model = models.model and indices.version = models.version
    left join calendar_features as calendar
        on {{ creditmart.same_keys(['model', 'version', 'feature'], 'indices', 'calendar') }}
),

judged as (
    select
        *,
        string_agg(feature, ', ' order by feature) filter (is_calendar and beyond_chance = 'red')
            over ({{ creditmart.partition_by(slice) }}) as calendar_shifts,
        -- What the calendar does to a feature, it does to the prediction.
        is_calendar or (is_output and calendar_shifts is not null) as is_excused,
        case
            when {{ creditmart.is_thin('least(observations, baseline_observations)') }} then 'grey'
            when is_excused then 'green'
            when is_indirect and beyond_chance = 'red' then 'amber'
            else beyond_chance
        end as level
    from weighed
)

select
    {{ creditmart.column_list(slice) }},
    level as light,
    {{ creditmart.lights_by_severity() }}[
        max({{ creditmart.severity('level') }}) filter (not is_output)
            over ({{ creditmart.partition_by(slice) }})
    ] as feature_light,
    case
        when level = 'grey' then 'too few records: ' || least(observations, baseline_observations)
        else concat(
            format('PSI {:.2f} for {}', psi, feature),
            ' against ' || baseline,
            case
                when is_excused or level = light then ''
                when level != beyond_chance then ', which is one feature and not the prediction'
                when level = 'green' then format(', within chance for {} records', observations)
                else format(', barely beyond chance for {} records', observations)
            end,
            '; the date alone moves ' || calendar_shifts
            || ', so that shift and the prediction''s do not count'
        )
    end as finding
from judged
qualify
    row_number() over (
        {{ creditmart.partition_by(slice) }}
        order by
            {{ creditmart.severity('level') }} desc,
            is_excused asc,
            round(psi, 12) desc,
            feature asc
    ) = 1
