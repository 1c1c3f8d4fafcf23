{# Whether predictions are as high as outcomes. Each macro gives one row per `by`, grade and test;
   the grade `all` is the total. #}

{# `prediction_sums` by grade and in total, with mean predictions and outcomes. #}
{% macro graded_sums(sums, by) -%}
    (
        select *, prediction_sum / weight as expected, outcome_sum / weight as observed
        from (
            select * from {{ creditmart.pooled_sums(sums, by + ['grade']) }}
            where grade is not null
            union all by name
            select *, 'all' as grade from {{ creditmart.pooled_sums(sums, by) }}
        )
    )
{%- endmacro %}

{# `graded_sums` of a PD model as binomial cases: `n` obligors, `d` defaults and a PD `p`.
   Under unequal weights, `n` is the plain sample that would know the default rate as well. #}
{% macro binomial_cases(sums, by) -%}
    (
        select
            *,
            {{ creditmart.at_most('expected', 1) }} as p,
            case
                when abs(weight * weight / weight_squares - observations) < 1e-9 * observations then observations
                when defaults in (0, observations) then weight * weight / weight_squares
                else weight * weight * observed * (1 - observed) / (
                    outcome_weight_squares * power(1 - observed, 2)
                    + (weight_squares - outcome_weight_squares) * power(observed, 2)
                )
            end as n,
            if(n = observations, defaults, n * least(observed, 1)) as d
        from {{ creditmart.graded_sums(sums, by) }}
    )
{%- endmacro %}

{# The ECB's Jeffreys test on a row of `binomial_cases`. #}
{% macro jeffreys_p_value() -%}
    {{ creditmart.sql_function('beta_cdf') }}(p, d + 0.5e0, n - d + 0.5e0)
{%- endmacro %}

{# Every test of PDs for one period. On the training sample, where the expression `is_train`
   holds, Hosmer-Lemeshow has two degrees of freedom fewer. #}
{% macro pd_tests_from_sums(sums, by, is_train='false') -%}
    {%- set normal_cdf = creditmart.sql_function('normal_cdf') -%}
    {%- set normal_inv = creditmart.sql_function('normal_inv') -%}
    {%- set correlation = creditmart.number(creditmart.setting('validation.asset_correlation')) -%}
    {%- set levels = creditmart.threshold('p_value') -%}
    {%- set certain = 'A PD of 0 or 1 leaves no variance to test against.' -%}
    {%- set rough = 'With under 5 defaults expected this is rough: rely on ' -%}
    (
        with cases as materialized (
            select
                *,
                row_number() over () as case_id,
                least(2 * p, 1) as doubled,
                case when p > 0 and p < 1 then sqrt(p * (1 - p) / n) end as std_error,
                case when std_error is not null then {{ normal_inv }}(p) end as default_point
            from {{ creditmart.binomial_cases(sums, by) }}
            cross join (
                select
                    -{{ normal_inv }}({{ creditmart.number(levels.amber) }}) as amber_z,
                    -{{ normal_inv }}({{ creditmart.number(levels.red) }}) as red_z,
                    sqrt({{ correlation }}) as common,
                    sqrt(1 - {{ correlation }}) as own
            )
        ),

        fits as (
            select
                {{ creditmart.key_columns(by) }}
                sum(power((observed - p) / std_error, 2)) as chi_squared,
                count(std_error) - if(bool_or({{ is_train }}), 2, 0) as freedom,
                bool_or(p in (0, 1) and d != n * p) as is_impossible,
                min(n * least(p, 1 - p)) filter (std_error is not null) as fewest
            from cases
            where grade != 'all'
            group by all
        ),

        results as (
            select
                case_id,
                'binomial' as test,
                d as statistic,
                {{ creditmart.binomial_tail('d', 'n', 'p') }} as p_value,
                amber_count / size as critical_amber,
                red_count / size as critical_red,
                case when size is not null then
                    {{ creditmart.binomial_tail('coalesce(amber_count, size + 1)', 'size', 'doubled') }}
                end as power,
                case
                    when std_error is null then 'A PD of 0 or 1 has no critical values.'
                    when red_count is null then 'There are too few obligors for this test ever to turn red.'
                end as note
            from cases
            left join {{ creditmart.binomial_critical_counts('cases') }} using (case_id)

            union all by name
            select
                case_id,
                'binomial_normal' as test,
                (observed - p) / std_error as statistic,
                {{ normal_cdf }}(-statistic) as p_value,
                p + amber_z * std_error as critical_amber,
                p + red_z * std_error as critical_red,
                {{ normal_cdf }}((doubled - critical_amber) / sqrt(greatest(doubled * (1 - doubled), 1e-300) / n)) as power,
                case
                    when std_error is null then '{{ certain }}'
                    when n * p < 5 then '{{ rough }}binomial.'
                end as note
            from cases

            union all by name
            select
                case_id,
                'jeffreys' as test,
                d as statistic,
                {{ creditmart.jeffreys_p_value() }} as p_value,
                case
                    when d = 0 and n * p < 0.01e0
                        then 'Nothing defaulted: at so low an expected count, the prior alone sets this p-value.'
                end as note
            from cases

            union all by name
            select
                case_id,
                'vasicek' as test,
                case when isfinite(factor) then factor end as statistic,
                {{ normal_cdf }}(-factor) as p_value,
                {{ normal_cdf }}((default_point + common * amber_z) / own) as critical_amber,
                {{ normal_cdf }}((default_point + common * red_z) / own) as critical_red,
                {{ normal_cdf }}(({{ normal_inv }}(doubled) - default_point) / common - amber_z) as power,
                case
                    when std_error is null then '{{ certain }}'
                    when isinf(factor) then 'A default rate of 0 or 1 implies no finite factor.'
                    when n * p < 5 then '{{ rough }}vasicek_finite.'
                end as note
            from (select *, (own * {{ normal_inv }}(d / n) - default_point) / common as factor from cases)

            union all by name
            select case_id, 'vasicek_finite' as test, d as statistic, if(d = 0, 1, {{ creditmart.at_most('tail', 1) }}) as p_value
            from cases
            left join {{ creditmart.correlated_binomial_tails('cases', correlation) }} using (case_id)

            union all by name
            select
                case_id,
                'spiegelhalter' as test,
                {{ creditmart.ratio('brier_excess', 'sqrt(abs(brier_variance) * weight / n)') }} as statistic,
                2 * {{ normal_cdf }}(-abs(statistic)) as p_value,
                case
                    when statistic is null then 'PDs of 0, one half or 1 leave no variance to test against.'
                    when n * p < 5 then '{{ rough }}binomial.'
                end as note
            from cases

            union all by name
            select
                case_id,
                'hosmer_lemeshow' as test,
                case when not is_impossible then chi_squared end as statistic,
                if(is_impossible, 0, {{ creditmart.sql_function('chi2_sf') }}(chi_squared, freedom)) as p_value,
                case
                    when is_impossible then 'A grade with a PD of 0 or 1 had an outcome that it rules out.'
                    when coalesce(freedom, 0) < 1 then 'There are too few grades to leave a degree of freedom.'
                    when fewest < 1 then 'A grade expects under one default, so a single default can decide this test.'
                end as note
            from cases
            left join fits on {{ creditmart.same_keys(by, 'cases', 'fits') }}
            where cases.grade = 'all'
        )

        select
            {{ creditmart.key_columns(by, 'cases') }}
            cases.grade,
            results.test,
            cast(cases.observations as bigint) as observations,
            cast(cases.defaults as bigint) as defaults,
            cases.expected,
            cases.observed,
            {%- for column in ['statistic', 'p_value', 'critical_amber', 'critical_red', 'power'] %}
            case when cases.has_prediction then results.{{ column }} end as {{ column }},
            {%- endfor %}
            case
                when not cases.has_prediction then null
                -- Where nothing defaulted, no PD can have been too low.
                when results.test = 'jeffreys' and cases.d = 0 and {{ creditmart.light('p_value', 'results.p_value') }} != 'green'
                    then 'grey'
                else {{ creditmart.light('p_value', 'results.p_value') }}
            end as light,
            if(cases.has_prediction, results.note, 'No PD was given, so there is nothing to test.') as note
        from results
        inner join cases using (case_id)
    )
{%- endmacro %}

{# The normal test of whether any year's true PD was above its forecast. `sums` has a `year`. #}
{% macro multi_year_test_from_sums(sums, by) -%}
    (
        with years as (
            select
                {{ creditmart.key_columns(by) }}
                grade,
                count(*) as years,
                cast(sum(observations) as bigint) as observations,
                cast(sum(defaults) as bigint) as defaults,
                avg(expected) as expected,
                avg(observed) as observed,
                stddev_samp(observed - expected) as spread
            from {{ creditmart.graded_sums(sums, by + ['year']) }}
            where year is not null and has_prediction
            group by all
        )

        select
            * exclude (years, spread),
            'multi_year_normal' as test,
            case when years > 2 and spread > 1e-12 then sqrt(years) * (observed - expected) / spread end as statistic,
            {{ creditmart.sql_function('normal_cdf') }}(-statistic) as p_value,
            {{ creditmart.light('p_value', 'p_value') }} as light,
            case
                when years < 3 then 'This test needs three years or more.'
                when statistic is null then 'The error is the same every year, which leaves no variance to test against.'
                when years < 10 then 'Over only ' || years || ' years this test rejects too readily.'
            end as note
        from years
    )
{%- endmacro %}

{# The paired t-test of outcomes against predictions, one-sided as `t_test`. Where the expression
   `is_best_estimate` holds, the two-sided `elbe_t_test` is added. #}
{% macro t_tests_from_sums(sums, by, is_best_estimate='false') -%}
    (
        with errors as (
            select
                *,
                error_squares / weight - power(observed - expected, 2) as error_variance,
                case when observations > 1 and error_variance > 1e-10 * error_squares / weight + 1e-24 then
                    (observed - expected) / sqrt(error_variance / (observations - 1))
                end as statistic,
                unnest(if({{ is_best_estimate }}, ['t_test', 'elbe_t_test'], ['t_test'])) as test
            from {{ creditmart.graded_sums(sums, by) }}
        )

        select
            {{ creditmart.key_columns(by) }}
            grade,
            test,
            cast(observations as bigint) as observations,
            expected,
            observed,
            statistic,
            if(test = 't_test', 1, 2) * {{ creditmart.sql_function('t_cdf') }}(
                -if(test = 't_test', statistic, abs(statistic)), observations - 1
            ) as p_value,
            {{ creditmart.light('p_value', 'p_value') }} as light,
            case
                when observations < 2 then 'A t-test needs two records or more.'
                when statistic is null then 'Every error is the same, which leaves no variance to test against.'
            end as note
        from errors
    )
{%- endmacro %}

{# `prediction_sums` by the expression `grade`, for the public backtests. #}

{% macro sums_by_grade(relation, by, grade) -%}
    {%- set graded = '(select columns(lambda name: lower(name) != \'grade\'), cast(' ~ grade ~ ' as string) as grade from ' ~ relation ~ ')' -%}
    {{ creditmart.prediction_sums(graded, by + ['grade'], **kwargs) }}
{%- endmacro %}
