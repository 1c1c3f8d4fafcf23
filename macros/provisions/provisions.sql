{# The scenarios that provisions are weighted over, as a subquery of `scenario` and `weight`. #}
{% macro scenario_weights() -%}
    {%- set records = [] -%}
    {%- for name, weight in (creditmart.setting('provisions.scenarios') or {'unchanged': 1}).items() -%}
        {%- do records.append({'scenario': name, 'weight': weight}) -%}
    {%- endfor -%}
    {{ creditmart.inline_table(records, {'scenario': 'string', 'weight': 'double'}) }}
{%- endmacro %}

{% macro same_scenario(left, right) -%}
    lower(trim({{ left }}.scenario)) = lower(trim({{ right }}.scenario))
{%- endmacro %}

{% macro is_cecl() %}
    {{ return(creditmart.setting('provisions.standard') == 'cecl') }}
{% endmacro %}

{# An LGD or CCF raised by the share `shift`, past 1 only if it was already. #}
{% macro shifted_loss(value, shift) -%}
    least({{ value }} * greatest(1 + {{ shift }}, 0), greatest({{ value }}, 1))
{%- endmacro %}

{# The share of an annuity's balance that is left after `years`. #}
{% macro share_owed(years) -%}
    case
        when not is_amortising then 1
        when {{ years }} >= lifetime then 0
        when abs(discount_rate) < 1e-9 then 1 - ({{ years }}) / lifetime
        else (1 - power(1 + discount_rate, {{ years }} - lifetime)) / (1 - power(1 + discount_rate, -lifetime))
    end
{%- endmacro %}

{# An exposure's ECL in a stage, from its columns in `work.stages`. #}
{% macro ecl_in(stage) -%}
    (case when {{ stage }} = 1 then ecl_12m else ecl_lifetime end - priced_in_ecl)
{%- endmacro %}

{# Every schedule gives the `model_ecl` of its exposure in `to`. #}
{% test schedules_add_up(model, to) %}
    select exposure_id
    from (
        select exposure_id, as_of, weight * ecl as scheduled, 0e0 as booked, true as has_schedule from {{ model }}
        union all
        select exposure_id, as_of, 0e0, model_ecl, false from {{ to }}
    ) as amounts
    where {{ not creditmart.is_left_behind(model, to) }}
    group by exposure_id, as_of
    having max(has_schedule) and abs(sum(scheduled) - sum(booked)) > 1e-9 * (1 + sum(abs(scheduled)))
{% endtest %}

{# The `obligor_share` that backtests follow, as a subquery. It has no row if they are turned off. #}
{% macro backtest_sample(loans, tape) -%}
    {%- set wanted = creditmart.number(creditmart.setting('provisions.backtest_loans')) -%}
    (
        select least({{ wanted }} / (book.loan_months / (tape.last_month - tape.first_month + 1)), 1) as obligor_share
        from (select sum(last_month - first_month + 1) as loan_months from {{ loans }}) as book
        cross join {{ tape }} as tape
        where {{ wanted }} > 0
    )
{%- endmacro %}
