{# What every validation macro shares. `by` lists the columns that give one result each; it may be
   empty, and null is a value like any other. #}

{% macro column_list(columns, table=none) -%}
    {%- for column in columns %}{{ table ~ '.' if table }}{{ column }}{{ ', ' if not loop.last }}{% endfor -%}
{%- endmacro %}

{# The start of a select or group-by list, with its comma unless `by` is empty. #}
{% macro key_columns(by, table=none) -%}
    {{ creditmart.column_list(by, table) }}{{ ',' if by }}
{%- endmacro %}

{% macro partition_by(by) -%}
    {{ 'partition by ' ~ by | join(', ') if by }}
{%- endmacro %}

{% macro same_keys(by, left, right) -%}
    true{% for column in by %} and {{ left }}.{{ column }} is not distinct from {{ right }}.{{ column }}{% endfor %}
{%- endmacro %}

{# `relation` under the names that the macros use. A row stands for `records` like records, each
   with the sampling weight `weight`. `correction` is the part of that weight which is due to the
   outcome. The named arguments are SQL expressions. #}
{% macro as_records(relation, by, prediction='prediction', outcome='outcome', weight='1', records='1', correction='1') -%}
    (
        select * from (
            select
                {{ creditmart.key_columns(by) }}
                cast({{ prediction }} as double) as prediction,
                cast({{ outcome }} as double) as outcome,
                cast({{ weight }} as double) as weight,
                cast({{ records }} as double) as records,
                cast({{ correction }} as double) as correction
            from {{ relation }}
        )
        where weight > 0 and records > 0
    )
{%- endmacro %}

{# The same, for records that have both a prediction and an outcome. #}
{% macro judged_records(relation, by) -%}
    (
        select * from {{ creditmart.as_records(relation, by, **kwargs) }}
        where prediction is not null and outcome is not null
    )
{%- endmacro %}

{# Sums that add up over any groups, from which every calibration test follows. #}
{% macro summed_measures() %}
    {% set log_odds = 'case when prediction > 0 and prediction < 1 then ln(prediction / (1 - prediction)) end' %}
    {% set judged = {
        'weight': '1',
        'outcome_sum': 'outcome',
        'prediction_sum': 'prediction',
        'weight_squares': 'weight',
        'outcome_weight_squares': 'weight * outcome',
        'error_squares': '(outcome - prediction) * (outcome - prediction)',
        'brier_excess': '(outcome - prediction) * (1 - 2 * prediction)',
        'brier_variance': '(1 - 4 * prediction * (1 - prediction)) * prediction * (1 - prediction)',
        'certain_weight': 'cast(prediction in (0, 1) as int)',
        'log_odds_sum': log_odds,
        'log_odds_squares': log_odds ~ ' * ' ~ log_odds,
        'default_log_odds_sum': 'outcome * ' ~ log_odds,
        'default_log_odds_squares': 'outcome * ' ~ log_odds ~ ' * ' ~ log_odds,
    } %}
    {% set measures = {
        'scored': 'records',
        'scored_weight': 'records * weight / correction',
        'scored_prediction_sum': 'records * weight / correction * prediction',
        'observations': 'records * cast(outcome is not null as int)',
        'defaults': 'records * outcome',
    } %}
    {% for name, value in judged.items() %}
        {% do measures.update({name: 'if(outcome is null, null, records * weight * ' ~ value ~ ')'}) %}
    {% endfor %}
    {{ return(measures) }}
{% endmacro %}

{% macro prediction_sums(relation, by) -%}
    (
        select
            {{ creditmart.key_columns(by) }}
            prediction is not null as has_prediction
            {%- for name, value in creditmart.summed_measures().items() %},
            sum({{ value }}) as {{ name }}
            {%- endfor %}
        from {{ creditmart.as_records(relation, by, **kwargs) }}
        group by all
    )
{%- endmacro %}

{# `prediction_sums` added up to a coarser `by`, where outcomes are known. Records without a
   prediction count only where no record has one, so that the tests can say why they are null. #}
{% macro pooled_sums(sums, by) -%}
    (
        select
            {{ creditmart.key_columns(by) }}
            has_prediction
            {%- for name in creditmart.summed_measures() %},
            sum({{ name }}) as {{ name }}
            {%- endfor %}
        from {{ sums }}
        where observations > 0
        group by {{ creditmart.key_columns(by) }} has_prediction
        qualify has_prediction = max(has_prediction) over ({{ creditmart.partition_by(by) }})
    )
{%- endmacro %}
