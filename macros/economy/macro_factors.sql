{# Each macro series month by month, as a subquery: scenario, series, month_index, value.

   A scenario is history up to its own first reading of the series, then its own readings.
   A reading holds until the next one, for a year at most, so monthly, quarterly and yearly
   series line up without looking ahead. The last one holds as long as the one before it did. #}
{% macro macro_paths() -%}
    (
        with readings as (
            select scenario, series, month_index, value
            from {{ ref('core__macro') }}
            where value is not null
        ),

        starts as (
            select
                scenarios.scenario,
                known.series,
                coalesce(min(readings.month_index), scenarios.first_month) as first_month
            from (
                select scenario, min(month_index) as first_month
                from readings
                where scenario <> 'actual'
                group by scenario
            ) as scenarios
            cross join (select distinct series from readings) as known
            left join readings
                on scenarios.scenario = readings.scenario and known.series = readings.series
            group by scenarios.scenario, known.series, scenarios.first_month
        ),

        joined_up as (
            select * from readings
            union all
            select starts.scenario, readings.series, readings.month_index, readings.value
            from starts
            inner join readings
                on starts.series = readings.series and starts.first_month > readings.month_index
            where readings.scenario = 'actual'
        ),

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
        )

        select scenario, series, cast(month_index + offsets.months as int) as month_index, value
        from spans
        inner join range(12) as offsets (months) on spans.months_held > offsets.months
    )
{%- endmacro %}

{# Levels, changes and lags of each series, as a subquery with one row per scenario, series,
   transform, lag_months and month_index, with its as_of and value.

   `level` is the series itself, `change` its difference over twelve months, and `growth` that
   difference as a fraction, for series that are always positive. A row holds what the transform
   was `lag_months` before its month. Rows end where the series does, whatever the lag. #}
{% macro macro_factors(lags=[0, 3, 6, 12]) -%}
    (
        with paths as (
            select
                *,
                min(value) over (partition by series) > 0 as is_positive,
                max(month_index) over (partition by scenario, series) as last_month
            from {{ creditmart.macro_paths() }}
        ),

        compared as (
            select paths.*, year_before.value as earlier_value
            from paths
            left join paths as year_before
                on paths.scenario = year_before.scenario
                and paths.series = year_before.series
                and paths.month_index = year_before.month_index + 12
        ),

        transformed as (
            select *, 'level' as transform, value as factor from compared
            union all
            select *, 'change', value - earlier_value from compared
            union all
            select *, 'growth', value / earlier_value - 1 from compared where is_positive
        )

        select
            scenario,
            series,
            transform,
            lag_months,
            month_index + lag_months as month_index,
            {{ creditmart.month_end('month_index + lag_months') }} as as_of,
            factor as value
        from transformed
        cross join (select unnest({{ lags | map('int') | list }}) as lag_months)
        where factor is not null and month_index + lag_months <= last_month
    )
{%- endmacro %}
