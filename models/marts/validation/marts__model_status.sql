-- One row per model version and date; records without a date get one row with a null date.
{% set window = ['model', 'version', 'to_month'] %}
{% set levels = ['discrimination', 'calibration', 'stability'] %}

with dates as (
    select distinct
        model,
        version,
        task,
        'all' as split,
        as_of,
        {{ creditmart.window_month() }} as month_index
    from {{ ref('work__validation_sums') }}
    where as_of is not null
    union all
    -- Without dates, the split furthest from training that has outcomes stands for today.
    select
        model,
        version,
        task,
        first(split order by observations > 0 desc, {{ creditmart.window_month() }} desc),
        null,
        max({{ creditmart.window_month() }})
    from {{ ref('work__validation_sums') }}
    where as_of is null and is_independent
    group by model, version, task
),

-- A date whose outcomes are not known yet keeps the latest window before it.
windowed as (
    select
        dates.*,
        windows.* exclude (model, version, task)
    from dates
    left join {{ ref('work__verdict_windows') }} as windows
        on
            dates.model = windows.model
            and dates.version = windows.version
            and dates.month_index >= windows.to_month
            and (dates.as_of is null) = (windows.to_as_of is null)
    qualify row_number() over (
        partition by dates.model, dates.version, dates.as_of order by windows.to_month desc
    ) = 1
),

tested as (
    select
        windowed.*,
        coalesce(windowed.to_as_of >= immature.from_as_of, false) as is_immature,
        case
            when windowed.to_month is null then 'grey' else discrimination.light
        end as discrimination_light,
        case
            when windowed.to_month is null and windowed.task != 'rating' then 'grey'
            when calibration.light = 'green' and is_immature then 'grey'
            else calibration.light
        end as calibration_light,
        discrimination.finding as discrimination_finding,
        calibration.finding as calibration_finding,
        calibration.needs_recalibration,
        calibration.expected,
        calibration.observed,
        stability.light as shift_light,
        stability.finding as shift_finding,
        stability.feature_light
    from windowed
    left join {{ ref('work__discrimination_levels') }} as discrimination
        on {{ creditmart.same_keys(window, 'windowed', 'discrimination') }}
    left join {{ ref('work__calibration_levels') }} as calibration
        on {{ creditmart.same_keys(window, 'windowed', 'calibration') }}
    left join {{ ref('work__stability_levels') }} as stability
        on {{ creditmart.same_keys(creditmart.slice_keys(), 'windowed', 'stability') }}
    left join {{ ref('work__immature_outcomes') }} as immature
        on windowed.model = immature.model and windowed.version = immature.version
),

-- A point-in-time PD is meant to move with the cycle. Once outcomes have borne out a red shift
-- in the predictions, such a shift is amber for as long as the model holds.
levels as (
    select
        *,
        philosophy = 'point_in_time'
        and shift_light = 'red'
        and coalesce(feature_light != 'red', true)
        and calibration_light in ('green', 'amber')
        and not needs_recalibration
        and coalesce(discrimination_light != 'red', true) as is_shift_right,
        coalesce(is_shift_right and bool_or(is_shift_right and month_index = to_month) over (
            partition by model, version order by month_index
        ), false) as is_borne_out,
        if(is_borne_out, 'amber', shift_light) as stability_light,
        shift_finding || if(is_borne_out, '; outcomes have borne out such shifts', '')
            as stability_finding
    from tested
),

judged as (
    select
        *,
        {{ creditmart.worst_light(
            ['stability_light', 'discrimination_light', 'calibration_light']) }} as worst,
        case
            when worst in ('amber', 'red') then worst
            -- A rating model, or a grade history without PDs, has no calibration to wait for.
            when coalesce(calibration_light, discrimination_light, 'grey') = 'grey' then 'grey'
            else 'green'
        end as light,
        case
            when discrimination_light = 'red' and stability_light = 'red' then 'redevelop'
            when discrimination_light = 'red' then 'adjust'
            when needs_recalibration then 'recalibrate'
            when light = 'grey' then 'wait'
            else 'keep'
        end as action
    from levels
)

select
    model,
    version,
    as_of,
    light,
    action,
    concat(
        upper(action[1]),
        action[2:],
        if(action = 'keep' and stability_light = 'red', ', but look into the shift', ''),
        ': ',
        concat_ws(
            '; ',
            if(to_month is null, 'there are no outcomes to judge it on yet', null),
            {% for level in levels %}
            '{{ level }} is ' || {{ level }}_light || ' (' || {{ level }}_finding || ')',
            {% endfor %}
            if(stability_light is null, 'stability has no baseline', null)
        ),
        '.',
        format(
            ' That rests on {:,} {}{}{}.',
            observations,
            if(is_in_sample, 'training records, which flatter the model', 'records'),
            case
                when from_as_of = to_as_of then ' of ' || to_as_of
                else coalesce(' from ' || from_as_of || ' to ' || to_as_of, '')
            end,
            if(philosophy = 'through_the_cycle', ', judged through the cycle', '')
        ),
        ' ' || case
            when task = 'pd' then {{ creditmart.thin_note('events', 'defaults') }}
            else {{ creditmart.thin_note('events', 'outcomes') }}
        end,
        if(has_unripe, ' Later losses are left out while many workouts are open.', ''),
        if(is_immature, ' The latest outcomes look immature: settle that before acting.', '')
    ) as reason,
    split,
    stability_light,
    discrimination_light,
    calibration_light,
    from_as_of,
    to_as_of,
    coalesce(observations, 0) as observations,
    coalesce(events, 0) as events,
    philosophy,
    expected,
    observed
from judged
order by model, version, as_of nulls first
