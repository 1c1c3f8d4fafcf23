-- One row per scenario, series, transform, lag and month.
with readings as (
    select
        scenario,
        series,
        month_index,
        value
    from {{ ref('core__macro') }}
    where value is not null
),

scenarios as (
    select
        scenario,
        min(month_index) as first_month
    from readings
    where scenario <> 'actual'
    group by scenario
),

all_series as (
    select distinct series from readings
),

-- A scenario is history up to its own first reading of the series, and then its own readings.
starts as (
    select
        scenarios.scenario,
        all_series.series,
        coalesce(min(readings.month_index), scenarios.first_month) as first_month
    from scenarios
    cross join all_series
    left join readings
        on scenarios.scenario = readings.scenario and all_series.series = readings.series
    group by scenarios.scenario, all_series.series, scenarios.first_month
),

joined_up as (
    select * from readings
    union all
    select
        starts.scenario,
        readings.series,
        readings.month_index,
        readings.value
    from starts
    inner join readings
        on starts.series = readings.series and starts.first_month > readings.month_index
    where readings.scenario = 'actual'
),

-- A reading holds until the next one, for a year at most, so that monthly, quarterly and yearly
-- series line up without looking ahead. The last one holds as long as the one before it did.
spans as (
    select
        *,
        coalesce(
            (lead(month_index) over in_time) - month_index,
            month_index - lag(month_index) over in_time,
            1
        ) as months_held
    from joined_up
    window in_time as (partition by scenario, series order by month_index)
),

monthly as (
    select
        scenario,
        series,
        cast(month_index + offsets.months as int) as month_index,
        value
    from spans
    inner join range(12) as offsets (months) on spans.months_held > offsets.months
),

paths as (
    select
        *,
        min(value) over (partition by series) > 0 as is_positive,
        max(month_index) over (partition by scenario, series) as last_month
    from monthly
),

compared as (
    select
        paths.*,
        year_before.value as earlier_value
    from paths
    left join paths as year_before
        on
            paths.scenario = year_before.scenario
            and paths.series = year_before.series
            and paths.month_index = year_before.month_index + 12
),

transformed as (
    select
        *,
        'level' as transform,
        value as factor
    from compared
    union all
    select
        *,
        'change',
        value - earlier_value
    from compared
    union all
    select
        *,
        'growth',
        value / earlier_value - 1
    from compared
    where is_positive
)

select
    scenario,
    series,
    transform,
    lag_months,
    month_index + lag_months as month_index,
    factor as value,
    (
        select bool_or(readings.scenario = transformed.scenario)
        from readings
        where
            readings.series = transformed.series
            and readings.month_index = transformed.month_index
            and readings.scenario in (transformed.scenario, 'actual')
    ) as is_own
from transformed
cross join (values (0), (6), (12), (24)) as lags (lag_months)
where factor is not null and month_index + lag_months <= last_month
