{# One part of `work.stress_fit` as a subquery. `types` maps each column to its SQL type. #}
{% macro stress_fit_part(part, types) -%}
    (
        select unnest(from_json(detail, {{ creditmart.text(tojson(types)) }}))
        from {{ ref('work__stress_fit') }}
        where part = '{{ part }}'
    )
{%- endmacro %}

{% macro latest_exposures() -%}
    (
        select * from {{ ref('work__exposures') }}
        where as_of is not distinct from (select max(as_of) from {{ ref('work__exposures') }})
    )
{%- endmacro %}

{# Without any exposure, the latest grade counts stand in: a subquery with one senior unsecured
   corporate exposure per grade, with the `stressed_columns`. #}
{% macro grade_exposures() -%}
    {%- set history = creditmart.setting('stress.history') -%}
    {%- set pd = 'coalesce(stated_pd, pooled_pd)' -%}
    {%- set lgd = creditmart.number(creditmart.setting('capital.assumed_lgd')) -%}
    {%- set values = {
        'exposure_id': "concat(model, ' ', grade)", 'as_of': 'max(as_of) over ()', 'source': "'grades'",
        'exposure_class': "'corporate'", 'grade': 'grade', 'rating_notch': 'notches.notch',
        'drawn': 'obligors * ' ~ creditmart.number(creditmart.setting('stress.exposure_per_obligor')),
        'undrawn': '0e0', 'commitment_type': "'commitment'", 'collateral_type': "'none'",
        'is_defaulted': 'false', 'subordinated': 'false', 'income_producing': 'false', 'is_revolving': 'true',
        'pit_pd': pd, 'capital_pd': pd, 'unbiased_lgd': lgd, 'downturn_lgd': lgd, 'specific_provisions': '0e0',
    } -%}
    (
        with counts as (
            select
                *,
                greatest(sum(defaults) over grades, 0.5e0) / sum(obligors) over grades as pooled_pd
            from {{ ref('work__default_history') }}
            where
                source <> 'performance'
                and source = coalesce({{ creditmart.text(history) }}, source)
                and not exists (select 1 from {{ ref('work__exposures') }})
            window grades as (partition by source, model, grade)
            qualify
                source = min(source) over ()
                and as_of is not distinct from max(as_of) over (partition by source, model)
        )

        select
            {%- for name in creditmart.stressed_columns() %}
            {{ values.get(name, 'null') }} as {{ name }}{{ ',' if not loop.last }}
            {%- endfor %}
        from counts
        left join {{ ref('policy__rating_notches') }} as notches
            on upper(trim(counts.grade)) = notches.external_rating
        where {{ pd }} < 1
    )
{%- endmacro %}

{# What stress tests read of an exposure. #}
{% macro stressed_columns() %}
    {{ return(creditmart.cell_keys() + creditmart.cell_averages() | list + creditmart.segment_names() + [
        'exposure_id', 'drawn', 'undrawn', 'approach', 'specific_provisions', 'regulatory_loss', 'rwa',
        'standardised_rwa', 'standardised_rule', 'correlation_multiplier',
    ]) }}
{% endmacro %}

{# What a cell's exposures have in common. #}
{% macro cell_keys() %}
    {{ return([
        'as_of', 'source', 'exposure_class', 'grade', 'is_defaulted', 'commitment_type', 'collateral_type',
        'subordinated', 'income_producing', 'is_revolving', 'rating_notch',
    ]) }}
{% endmacro %}

{# What is averaged over a cell's exposures, and by which weight. #}
{% macro cell_averages() %}
    {{ return({
        'pit_pd': 'amount', 'capital_pd': 'amount', 'unbiased_lgd': 'amount', 'downturn_lgd': 'amount',
        'elbe': 'amount', 'maturity': 'amount', 'turnover': 'amount', 'ltv': 'amount', 'total_assets': 'amount',
        'unbiased_ccf': 'undrawn', 'downturn_ccf': 'undrawn',
    }) }}
{% endmacro %}

{# The amounts that stress tests add up, for an exposure or a cell. Beside the columns of
   `work.exposures` they read pd_shift, notches_down, regulatory_loss, rwa and standardised_rwa. #}
{% macro stress_amounts() %}
    {% set ead = '(drawn + coalesce(unbiased_ccf * undrawn, 0))' %}
    {% set performing = 'case when not is_defaulted and pit_pd is not null then ' ~ ead ~ ' else 0 end' %}
    {{ return({
        'ead': ead,
        'performing_ead': performing,
        'pd_amount': 'coalesce(pit_pd, 0) * ' ~ performing,
        'lgd_amount': 'unbiased_lgd * ' ~ performing,
        'shift_amount': 'coalesce(pd_shift, 0) * ' ~ performing,
        'notch_amount': 'coalesce(notches_down, 0) * ' ~ performing,
        'performing_loss': 'coalesce(pit_pd, 0) * unbiased_lgd * ' ~ performing,
        'defaulted_loss': 'coalesce(elbe, 0) * ' ~ ead,
        'regulatory_loss': 'regulatory_loss',
        'rwa': 'rwa',
        'standardised_rwa': 'standardised_rwa',
    }) }}
{% endmacro %}
