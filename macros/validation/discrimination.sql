{# The parts of the macros in public/discrimination.sql. #}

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
