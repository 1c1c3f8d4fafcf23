{# The tape's open loans at the reporting dates, with the champions' estimates, as a subquery.
   It has the same columns as `given_exposures`. #}
{% macro tape_exposures() -%}
    (
        with open_loans as (
            select periods.*
            from {{ ref('core__loan_periods') }} as periods
            inner join {{ ref('core__reporting_dates') }} as dates on periods.as_of = dates.as_of
            where periods.is_open
        ),

        scores as (
            select scores.record_id, scores.as_of, scores.grade, scores.one_year_pd, grades.pd as grade_pd
            from {{ ref('marts__scores') }} as scores
            inner join {{ ref('core__reporting_dates') }} as dates on scores.as_of = dates.as_of
            inner join {{ ref('scoring__models') }} as models
                on scores.model = models.model and scores.version = models.version
            left join {{ ref('marts__capital_pds') }} as grades on scores.grade = grades.grade
            where models.target = 'behaviour' and models.is_champion
        ),

        observed as (
            -- A tape without a single default says nothing about how low its PD is.
            select
                {{ creditmart.pd_over(creditmart.ratio('nullif(sum(defaults), 0)', 'sum(loans)'),
                    creditmart.setting('horizon_months', 12), 12) }} as default_rate
            from {{ ref('marts__default_rates') }}
            where dimension = 'all' and is_complete and as_of is not null
        )

        select
            loans.loan_id as exposure_id,
            loans.as_of,
            'tape' as source,
            loans.obligor_id,
            loans.exposure_class,
            loans.is_class_assumed,
            loans.balance,
            case
                -- Drawings after default are part of the LGD.
                when loans.in_default then 0
                else greatest(0, coalesce(loans.credit_limit - {{ creditmart.at_least('loans.balance', 0) }}, 0))
            end as undrawn,
            cast(null as string) as commitment_type,
            loans.in_default as is_defaulted,
            loans.days_past_due,
            scores.grade,
            coalesce(scores.one_year_pd, observed.default_rate) as pit_pd,
            coalesce(scores.grade_pd, scores.one_year_pd, observed.default_rate) as capital_pd,
            case when scores.one_year_pd is null then 'observed' else 'model' end as pd_source,
            losses.lgd as unbiased_lgd,
            coalesce(case when loans.in_default then losses.lgd_in_default end, losses.downturn_lgd) as downturn_lgd,
            losses.elbe,
            losses.ccf as unbiased_ccf,
            losses.downturn_ccf,
            {{ creditmart.at_least(creditmart.days_between('loans.as_of', 'loans.maturity_date'), 0) }} / 365.25e0 as maturity,
            loans.interest_rate,
            loans.turnover,
            {{ creditmart.tape_total_assets() }} as total_assets,
            true as is_revolving,
            false as is_default_derived,
            case when loans.collateral_value > 0 then loans.collateral_value end as collateral_value,
            cast(null as string) as collateral_type,
            cast(null as double) as ltv,
            cast(null as string) as external_rating,
            false as subordinated,
            false as income_producing,
            cast(null as double) as given_provisions,
            cast(null as double) as origination_pd,
            false as is_date_assumed
            {{ creditmart.segment_columns('loans') }}
        from open_loans as loans
        cross join observed
        left join scores on loans.loan_id = scores.record_id and loans.as_of = scores.as_of
        left join {{ ref('marts__loss_parameters') }} as losses
            on loans.loan_id = losses.loan_id and loans.as_of = losses.as_of
        left join {{ ref('input__loans') }} as origination on loans.loan_id = origination.loan_id
        {%- set performance = ref('input__performance') %}
        {%- if creditmart.find_column('performance', 'total_assets') %}
        left join {{ performance }} as tape on loans.loan_id = tape.loan_id and loans.as_of = tape.as_of
        {%- endif %}
    )
{%- endmacro %}

{# A loan's `total_assets`. On a tape it is a feature like any other, which stored models may use. #}
{% macro tape_total_assets() -%}
    coalesce(
        {%- for input, alias in {'performance': 'tape', 'loans': 'origination'}.items() -%}
            {%- set column = creditmart.find_column(input, 'total_assets') -%}
            {%- if column and column.role == 'feature' and column.kind == 'numeric' -%}
                {{ alias }}.{{ creditmart.quoted(column.column_name) }},
            {%- endif -%}
        {%- endfor %} cast(null as double))
{%- endmacro %}

{# The `exposures` input as a subquery. Rows without a date take the latest one that is known. #}
{% macro given_exposures() -%}
    {%- set rule = creditmart.setting('default_definition', {}) -%}
    {%- set over = 'over (partition by obligor_id, case when obligor_id is null then exposure_id end, as_of)' -%}
    (
        with latest as (
            select coalesce(max(as_of), (select last_date from {{ ref('core__tape') }})) as as_of
            from {{ ref('input__exposures') }}
        ),

        arrears as (
            select
                *,
                coalesce(days_past_due, 30 * months_past_due) as arrears_days,
                coalesce(coalesce(days_past_due, 30 * months_past_due) >= {{ rule.days_past_due }}, false) as is_row_late
            from {{ ref('input__exposures') }}
        ),

        -- The default definition, as on a tape. Under cross-default it looks at the whole obligor.
        triggered as (
            select
                *,
                {%- set unit = {
                    'is_flagged': ('max', 'coalesce(defaulted or unlikely_to_pay or pd = 1, false)'),
                    'is_late': ('max', 'is_row_late'),
                    'is_amount_unknown': ('max', '(is_row_late and past_due_amount is null)'),
                    'past_due_amount': ('sum', 'past_due_amount'),
                    'balance': ('sum', creditmart.at_least('ead', 0)),
                } %}
                {%- set values = {} %}
                {%- for name, (aggregate, value) in unit.items() %}
                    {%- do values.update({name: '(%s(%s) %s)' % (aggregate, value, over) if rule.cross_default else value}) %}
                {%- endfor %}
                {{ creditmart.is_trigger(**values) }} as is_in_default
            from arrears
        )

        select
            case
                {%- if not creditmart.has_column('exposures', 'exposure_id') and creditmart.has_input('performance') %}
                -- Row numbers could be mistaken for the tape's loans.
                when true then concat('exposures row ', given.exposure_id)
                {%- endif %}
                when given.as_of is null and dated.exposure_id is not null then concat(given.exposure_id, ' (undated)')
                else given.exposure_id
            end as exposure_id,
            coalesce(given.as_of, latest.as_of) as as_of,
            'exposures' as source,
            given.obligor_id,
            given.exposure_class,
            false as is_class_assumed,
            given.ead as balance,
            coalesce(given.undrawn, 0) as undrawn,
            given.commitment_type,
            given.is_in_default as is_defaulted,
            given.arrears_days as days_past_due,
            given.grade,
            given.pd as pit_pd,
            given.pd as capital_pd,
            'given' as pd_source,
            given.lgd as unbiased_lgd,
            given.lgd as downturn_lgd,
            given.elbe,
            given.ccf as unbiased_ccf,
            given.ccf as downturn_ccf,
            given.maturity,
            given.interest_rate,
            given.turnover,
            given.total_assets,
            coalesce(given.revolving, true) as is_revolving,
            given.is_in_default and not coalesce(given.defaulted or given.pd = 1, false) as is_default_derived,
            nullif(given.collateral_value, 0) as collateral_value,
            lower(trim(given.collateral_type)) as collateral_type,
            -- Files write 0 for an unsecured loan.
            nullif(given.ltv, 0) as ltv,
            given.external_rating,
            coalesce(given.subordinated, false) as subordinated,
            coalesce(given.income_producing, false) as income_producing,
            given.provisions as given_provisions,
            given.origination_pd,
            given.as_of is null and latest.as_of is not null as is_date_assumed
            {{ creditmart.segments_from({'exposures': 'given'}) }}
        from triggered as given
        cross join latest
        left join (
            select exposure_id from {{ ref('input__exposures') }} where as_of = (select as_of from latest)
        ) as dated on given.exposure_id = dated.exposure_id
    )
{%- endmacro %}

{# A condition that is also true where both dates are null, as they are for undated exposures. #}
{% macro same_exposure(left, right) -%}
    {{ left }}.exposure_id = {{ right }}.exposure_id and {{ left }}.as_of is not distinct from {{ right }}.as_of
{%- endmacro %}
