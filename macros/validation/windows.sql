{# The windows of outcomes that verdicts rest on. #}

{# A record's place in time. Without a date, each split counts as a year after the one before. #}
{% macro window_month() -%}
    coalesce(
        {{ creditmart.month_index('as_of') }},
        case split when 'train' then 0 when 'test' then 12 when 'out_of_time' then 24 else 36 end
    )
{%- endmacro %}

{# The rows of `records` once per row of `windows` that holds them, with its `to_month`. #}
{% macro in_windows(records, windows) -%}
    (
        select windows.to_month, records.*
        from (select *, {{ creditmart.window_month() }} as month_index from {{ records }}) as records
        inner join {{ windows }} as windows
            on records.model = windows.model
            and records.version = windows.version
            and records.month_index between windows.from_month and windows.to_month
        where records.split != 'train' or windows.is_in_sample
    )
{%- endmacro %}
