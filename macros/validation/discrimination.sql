{# How well predictions rank defaults above other records. A higher prediction is riskier. #}

{# One row per distinct prediction, with the weight of each class at it, up to it and in all. #}
{% macro prediction_levels(relation, by) -%}
    (
        select
            *,
            sum(bad) over up_to as bad_up_to,
            sum(good) over up_to as good_up_to,
            sum(bad) over whole as bad_total,
            sum(good) over whole as good_total
        from (
            select
                {{ creditmart.key_columns(by) }}
                prediction,
                sum(records) as observations,
                sum(records * outcome) as defaults,
                sum(records * weight * outcome) as bad,
                sum(records * weight * (1 - outcome)) as good,
                sum(records * weight * weight * outcome) as bad_squares,
                sum(records * weight * weight * (1 - outcome)) as good_squares
            from {{ creditmart.judged_records(relation, by, **kwargs) }}
            group by all
        )
        window
            whole as ({{ creditmart.partition_by(by) }}),
            up_to as ({{ creditmart.partition_by(by) }} order by prediction rows unbounded preceding)
    )
{%- endmacro %}

{# Fewer rows with the same `auc`. The records that lie between two neighbouring defaults rank
   alike, so they become one row for each weight. Spark has no join for it, and keeps them all. #}
{% macro merged_between_defaults(relation, key) -%}
    {{ adapter.dispatch('merged_between_defaults', 'creditmart')(relation, key) }}
{%- endmacro %}

{% macro default__merged_between_defaults(relation, key) -%}
    (
        select
            ranked.{{ key }},
            min(ranked.prediction) as prediction,
            ranked.outcome,
            ranked.weight,
            sum(ranked.records) as records
        from (select * from {{ relation }} where prediction is not null) as ranked
        asof left join (select distinct {{ key }}, prediction from {{ relation }} where outcome > 0) as below
            on ranked.{{ key }} = below.{{ key }} and ranked.prediction >= below.prediction
        group by ranked.{{ key }}, below.prediction, ranked.prediction = below.prediction, ranked.outcome, ranked.weight
    )
{%- endmacro %}

{% macro spark__merged_between_defaults(relation, key) %}{{ relation }}{% endmacro %}

{# One class's part of DeLong's variance, as an aggregate: the variance of the weighted mean of
   its placements. With equal weights it is their sample variance over their number. #}
{% macro placement_variance(placement, weight, weight_squares, records) -%}
    {%- set mean = creditmart.ratio('sum(' ~ weight ~ ' * ' ~ placement ~ ')', 'sum(' ~ weight ~ ')') -%}
    (case when sum({{ records }}) > 1 then
        abs(
            sum({{ weight_squares }} * {{ placement }} * {{ placement }})
            - {{ mean }} * (2 * sum({{ weight_squares }} * {{ placement }}) - {{ mean }} * sum({{ weight_squares }}))
        ) / power(sum({{ weight }}), 2) * sum({{ records }}) / (sum({{ records }}) - 1)
    end)
{%- endmacro %}

{# AUC with DeLong's interval, Gini, KS, and the lift in the riskiest tenth. #}
{% macro auc(relation, by=[]) -%}
    (
        with placements as (
            select
                *,
                {{ creditmart.ratio('good_up_to - good / 2', 'good_total') }} as goods_below,
                {{ creditmart.ratio('bad_up_to - bad / 2', 'bad_total') }} as bads_below,
                -- A tie that straddles the riskiest tenth counts in proportion.
                least(greatest(
                    (bad_up_to + good_up_to - 0.9e0 * (bad_total + good_total)) / (bad + good), 0
                ), 1) as share_in_top
            from {{ creditmart.prediction_levels(relation, by, **kwargs) }}
        ),

        estimates as (
            select
                {{ creditmart.key_columns(by) }}
                sum(observations) as observations,
                sum(defaults) as defaults,
                {{ creditmart.ratio('sum(bad * goods_below)', 'sum(bad)') }} as area,
                sqrt(
                    {{ creditmart.placement_variance('goods_below', 'bad', 'bad_squares', 'defaults') }}
                    + {{ creditmart.placement_variance('bads_below', 'good', 'good_squares', 'observations - defaults') }}
                ) as std_error,
                max(abs(
                    {{ creditmart.ratio('bad_up_to', 'bad_total') }} - {{ creditmart.ratio('good_up_to', 'good_total') }}
                )) as ks,
                {{ creditmart.ratio('10 * sum(bad * share_in_top)', 'sum(bad)') }} as lift
            from placements
            group by all
        )

        select
            {{ creditmart.key_columns(by) }}
            cast(observations as bigint) as observations,
            cast(defaults as bigint) as defaults,
            {{ creditmart.at_most('area', 1) }} as auc,
            std_error as auc_std_error,
            {{ creditmart.at_least('auc - reach * std_error', 0) }} as auc_low,
            {{ creditmart.at_most('auc + reach * std_error', 1) }} as auc_high,
            2 * auc - 1 as gini,
            {{ creditmart.at_most('ks', 1) }} as ks,
            lift,
            case
                when defaults = 0 then 'There are no defaults to rank.'
                when area is null then 'Every record defaulted, so there is nothing to rank them against.'
                when std_error is null then 'An interval needs two defaults and two other records.'
            end as note
        from estimates
        cross join (select {{ creditmart.interval_reach() }} as reach)
    )
{%- endmacro %}

{# The Brier score, and the divergence of the log-odds, from `prediction_sums`. #}
{% macro separation_from_sums(sums, by) -%}
    (
        with moments as (
            select
                *,
                weight - outcome_sum as good,
                observations - defaults as survivors,
                default_log_odds_sum / outcome_sum as bad_mean,
                (log_odds_sum - default_log_odds_sum) / good as good_mean,
                (default_log_odds_squares / outcome_sum - bad_mean * bad_mean) * defaults / (defaults - 1)
                + ((log_odds_squares - default_log_odds_squares) / good - good_mean * good_mean)
                * survivors / (survivors - 1) as variances
            from {{ creditmart.pooled_sums(sums, by) }}
        )

        select
            {{ creditmart.key_columns(by) }}
            error_squares / weight as brier,
            case
                when not has_prediction then 'The Brier score and divergence need PDs.'
                when certain_weight > 0 then 'A PD of 0 or 1 has no log-odds, so there is no divergence.'
                when least(defaults, survivors) < 2 or variances < 1e-9
                    then 'Divergence needs predictions that vary within the defaults or the others.'
            end as note,
            case when note is null then 2 * power(bad_mean - good_mean, 2) / variances end as divergence
        from moments
    )
{%- endmacro %}

{% macro brier_score(relation, by=[]) -%}
    {{ creditmart.separation_from_sums(creditmart.prediction_sums(relation, by, **kwargs), by) }}
{%- endmacro %}

{# The ROC, CAP and KS curves, riskiest first. Every point is exact. One is kept for each hundredth
   of the records and of the defaults, at the KS distance, and at both ends. #}
{% macro curves(relation, by=[]) -%}
    (
        with steps as (
            select
                {{ creditmart.key_columns(by) }}
                prediction,
                1 - (bad_up_to + good_up_to) / (bad_total + good_total) as share_above,
                1 - bad_up_to / bad_total as bads_above,
                least(share_above + (bad + good) / (bad_total + good_total), 1) as population_share,
                least(greatest(bads_above + bad / bad_total, 0), 1) as bad_share,
                least(greatest(1 - (good_up_to - good) / good_total, 0), 1) as good_share
            from {{ creditmart.prediction_levels(relation, by, **kwargs) }}
            where bad_total > 0 and good_total > 0
        ),

        {#- The margins keep a share of exactly one hundredth from hanging on rounding. #}
        kept as (
            select {{ creditmart.key_columns(by) }} prediction, population_share, bad_share, good_share
            from steps
            qualify
                floor(100 * population_share + 1e-7) > floor(100 * share_above + 1e-7)
                or floor(100 * bad_share + 1e-7) > floor(100 * bads_above + 1e-7)
                or prediction = max_by(prediction, (floor(1e12 * abs(bad_share - good_share) + 0.5e0), prediction))
                over ({{ creditmart.partition_by(by) }})
        )

        select
            *,
            cast(row_number() over ({{ creditmart.partition_by(by) }} order by prediction desc) as int) as point,
            {{ creditmart.ratio('bad_share', 'population_share') }} as lift
        from kept
        union all
        select distinct {{ creditmart.key_columns(by) }} null, 0, 0, 0, 0, null
        from kept
    )
{%- endmacro %}
