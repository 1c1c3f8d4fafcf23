{# The month in which the cohort of a default starts: the last end of a horizon before it, counted
   from December, or the tape's period before that. Needs `core.tape` as `tape`. #}
{% macro cohort_month(default_date) -%}
    {%- set horizon = creditmart.setting('horizon_months') -%}
    {%- set month = creditmart.month_index(default_date) -%}
    {%- set boundary = '(' ~ month ~ ' - ' ~ month ~ ' % ' ~ horizon ~ ' - 1)' -%}
    ({{ boundary }} - ({{ boundary }} - tape.last_month % tape.period_months) % tape.period_months)
{%- endmacro %}

{# For each loan_id and default_date in `defaults`, the reference_date whose features describe it:
   the first performing period of its cohort, else the last one before the default.

   A loan that is scored today may default in any month of the horizon. Cohorts give training
   records that same spread of lead times, so a feature such as arrears means the same in both. #}
{% macro feature_dates(defaults, periods, tape) -%}
    (
        select
            defaults.loan_id,
            defaults.default_date,
            coalesce(
                min(case
                    when periods.month_index >= {{ creditmart.cohort_month('defaults.default_date') }}
                        then periods.as_of
                end),
                max(periods.as_of)
            ) as reference_date
        from {{ defaults }} as defaults
        inner join {{ periods }} as periods
            on defaults.loan_id = periods.loan_id and defaults.default_date > periods.as_of
        cross join {{ tape }} as tape
        where periods.is_open and not periods.in_default
        group by defaults.loan_id, defaults.default_date
    )
{%- endmacro %}

{% macro months_between(earlier, later) -%}
    ({{ creditmart.month_index(later) }} - {{ creditmart.month_index(earlier) }})
{%- endmacro %}

{# A subquery of the whole numbers from 0 to the highest `column` of `relation`, as `months`. #}
{% macro months_up_to(column, relation) -%}
    (
        select cast(months as int) as months
        from (
            select {{ creditmart.each_value(creditmart.numbers_between(0, 'highest')) }} as months
            from (select max({{ column }}) as highest from {{ relation }})
        )
    )
{%- endmacro %}
