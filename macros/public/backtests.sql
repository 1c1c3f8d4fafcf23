{# Whether predictions are as high as outcomes: one row per `by`, grade and test. `grade` is an expression. #}

{# Every test of PDs for one period. #}
{% macro backtest_pd(relation, by=[], grade='grade', is_train='false') -%}
    {{ creditmart.pd_tests_from_sums(creditmart.sums_by_grade(relation, by, grade, **kwargs), by, is_train) }}
{%- endmacro %}

{# The normal test over several years. It reads a column `year`. #}
{% macro backtest_years(relation, by=[], grade='grade') -%}
    {{ creditmart.multi_year_test_from_sums(creditmart.sums_by_grade(relation, by + ['year'], grade, **kwargs), by) }}
{%- endmacro %}

{# Paired t-tests of LGDs or CCFs. #}
{% macro backtest_loss(relation, by=[], grade='null', is_best_estimate='false', prediction='prediction', outcome='outcome') -%}
    {%- set sums = creditmart.sums_by_grade(relation, by, grade, prediction=prediction, outcome=outcome) -%}
    {{ creditmart.t_tests_from_sums(sums, by, is_best_estimate) }}
{%- endmacro %}

{# Counts of `obligors` and `defaults` as two rows each, with an `outcome` and its `records`. #}
{% macro counts_as_records(relation) -%}
    (
        select *, 1e0 as outcome, defaults as records from {{ relation }}
        union all
        select *, 0e0, obligors - defaults from {{ relation }}
    )
{%- endmacro %}
