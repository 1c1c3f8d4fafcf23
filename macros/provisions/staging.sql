{# The reason for an exposure's stage, by its own state: the first rule that holds. `pd` is the
   one-year PD, and `compared_pd` what is set against `expected_pd`. #}
{% macro own_stage_reason() -%}
    {%- set rules = creditmart.setting('provisions') -%}
    case
        when is_defaulted then 'default'
        when matrix_rate is not null then 'provision_matrix'
        when {{ creditmart.is_cecl() }} then 'cecl'
        when is_impaired_at_origination then 'impaired_at_origination'
        when days_past_due >= {{ creditmart.number(rules.backstop_days) }} then 'arrears'
        when is_forborne then 'forborne'
        when is_on_watchlist then 'watchlist'
        when pd >= {{ creditmart.number(rules.high_risk_pd) }} then 'high_pd'
        when pd <= {{ creditmart.number(rules.low_risk_pd) }} then 'low_risk'
        when compared_pd is null or expected_pd is null then 'not_compared'
        when {{ creditmart.has_risen('compared_pd', 'expected_pd') }} then 'pd_rise'
        else 'no_rise'
    end
{%- endmacro %}

{# Rounding keeps 0.3 at three times 0.1. #}
{% macro has_risen(pd, expected_pd) -%}
    {%- set rules = creditmart.setting('provisions') -%}
    (
        round({{ pd }} - {{ creditmart.number(rules.pd_ratio) }} * {{ expected_pd }}, 12) >= 0
        and round({{ pd }} - {{ expected_pd }}, 12) >= {{ creditmart.number(rules.pd_rise) }}
        and {{ pd }} > {{ expected_pd }}
    )
{%- endmacro %}

{% macro is_stage_1(reason) -%}
    ({{ reason }} in ('low_risk', 'not_compared', 'no_rise'))
{%- endmacro %}

{# True for a sign of trouble, which starts a probation and may spread to the obligor's other loans. #}
{% macro is_stage_trigger(reason) -%}
    ({{ reason }} in ('default', 'arrears', 'forborne', 'watchlist', 'high_pd', 'pd_rise', 'obligor'))
{%- endmacro %}

{# `own_reason`, or `obligor` if another loan among the rows that share `keys` shows trouble. #}
{% macro reason_by_obligor(keys) -%}
    {%- if creditmart.setting('provisions.by_obligor') -%}
        case
            when {{ creditmart.is_stage_1('own_reason') }}
                and max({{ creditmart.is_stage_trigger('own_reason') }}) over (partition by {{ keys }})
                then 'obligor'
            else own_reason
        end
    {%- else -%}
        own_reason
    {%- endif -%}
{%- endmacro %}

{% macro reason_with_probation(reason, months_since_trigger) -%}
    case
        when {{ creditmart.is_stage_1(reason) }}
            and {{ months_since_trigger }} <= {{ creditmart.setting('provisions.probation_months') }}
            then 'probation'
        else {{ reason }}
    end
{%- endmacro %}

{% macro stage_of(reason) -%}
    case
        when {{ creditmart.is_cecl() }} then null
        when {{ reason }} = 'default' then 3
        when {{ creditmart.is_stage_1(reason) }} then 1
        else 2
    end
{%- endmacro %}

{# The rate of `provisions.matrix` for the row `alias`; null if the matrix is not for it. #}
{% macro matrix_rate(alias) -%}
    {%- set matrix = creditmart.setting('provisions.matrix') -%}
    {%- set segments = creditmart.setting('provisions.matrix_segments') -%}
    case
        when not ({{ not segments }}
            {%- for name in segments %} or {{ creditmart.is_in_segment(alias, name) }}{% endfor -%}
        ) then cast(null as double)
        {%- for days in matrix | map('int') | sort(reverse=true) %}
        when greatest({{ alias }}.days_past_due, 0) >= {{ days }} then {{ creditmart.number(matrix[days | string]) }}
        {%- endfor %}
    end
{%- endmacro %}

{# The rows of `loans` with what was expected of each at origination, as a subquery that adds
   `origination_pd`, `origination_pd_source` and `expected_pd`. `loans` has `basis`, `exposure_id`,
   `source`, `as_of`, `exposure_class`, `given_pd`, `age` and `months_left`. #}
{% macro with_expected_pds(loans, origination_pds, models, parameters) -%}
    {%- set is_lifetime = creditmart.setting('provisions.staging') == 'lifetime' -%}
    (
        with known_pds as (
            select coalesce(models.basis, '') as known_on, pds.*
            from {{ origination_pds }} as pds
            left join {{ models }} as models on pds.model = models.model and pds.version = models.version
        ),

        found as (
            select
                loans.*,
                coalesce(given_pd, applied.pd, seen.pd) as origination_pd,
                case
                    when given_pd is not null then 'given'
                    when applied.pd is not null then 'application'
                    when seen.pd is not null then 'first_seen'
                end as origination_pd_source,
                case
                    when coalesce(given_pd, applied.pd) is not null and age >= 0 then age
                    else coalesce({{ creditmart.months_between('seen.as_of', 'loans.as_of') }}, 0)
                end as months_since
            from {{ loans }} as loans
            {%- for alias, origin in {'applied': 'application', 'seen': 'first_seen'}.items() %}
            left join known_pds as {{ alias }}
                on loans.exposure_id = {{ alias }}.exposure_id and loans.source = {{ alias }}.source
                and {{ alias }}.known_on = case when loans.source = 'exposures' then '' else loans.basis end
                and {{ alias }}.origin = '{{ origin }}'
                and coalesce(loans.as_of >= {{ alias }}.usable_from, {{ origin == 'application' }})
            {%- endfor %}
        ),

        -- The loan as it was then, under the names that the hazards read.
        at_origination as (
            select
                *,
                -- In its first month a loan's risk cannot have risen: two models merely disagree.
                case when age is distinct from 0 then origination_pd end as one_year_pd,
                {{ creditmart.hazard_risk('origination_pd') }} as risk,
                false as is_late,
                case when source = 'tape' then age - months_since else 0 end as months_on_book
            from found
        )

        select
            {{ creditmart.star_except('one_year_pd, risk, is_late, months_on_book, months_since') }}
            {%- if is_lifetime %}
        from {{ creditmart.with_average_pd('at_origination', parameters, 'months_since', 'expected_pd') }} as averaged
            {%- else %},
            origination_pd as expected_pd
        from at_origination
            {%- endif %}
    )
{%- endmacro %}
