{# How predictions move with outcomes that are amounts or ranks. Every record counts once. #}

{# Errors, and the regression of outcomes on predictions with tests of intercept 0 and slope 1. #}
{% macro prediction_errors(relation, by=[]) -%}
    {%- set t_cdf = creditmart.sql_function('t_cdf') -%}
    (
        with moments as (
            select
                {{ creditmart.key_columns(by) }}
                count(*) as observations,
                avg(prediction) as mean_prediction,
                avg(outcome) as mean_outcome,
                sqrt(avg(power(outcome - prediction, 2))) as rmse,
                avg(abs(outcome - prediction)) as mae,
                {{ creditmart.correlation('prediction', 'outcome') }} as pearson,
                if(min(prediction) < max(prediction), var_pop(prediction), null) as prediction_variance,
                if(min(outcome) < max(outcome), var_pop(outcome), 0) as outcome_variance,
                covar_pop(prediction, outcome) as covariance
            from {{ creditmart.paired_values(relation, by, **kwargs) }}
            group by all
        ),

        lines as (
            select
                * exclude (prediction_variance, outcome_variance, covariance),
                1 - {{ creditmart.ratio('rmse * rmse', 'outcome_variance') }} as r2,
                {{ creditmart.ratio('covariance', 'prediction_variance') }} as slope,
                mean_outcome - slope * mean_prediction as intercept,
                case when observations > 2 and abs(pearson) < 1 - 1e-12 then
                    sqrt((outcome_variance - slope * covariance) / prediction_variance / (observations - 2))
                end as slope_std_error,
                slope_std_error * sqrt(prediction_variance + power(mean_prediction, 2)) as intercept_std_error
            from moments
        )

        select
            *,
            2 * {{ t_cdf }}(-abs(slope - 1) / slope_std_error, observations - 2) as slope_p_value,
            2 * {{ t_cdf }}(-abs(intercept) / intercept_std_error, observations - 2) as intercept_p_value
        from lines
    )
{%- endmacro %}

{# Spearman, Kendall's tau-b and gamma, and the AUC for an above-average outcome. #}
{% macro rank_correlations(relation, by=[]) -%}
    {%- set partition = creditmart.partition_by(by) -%}
    (
        with ranked as (
            select
                {{ creditmart.key_columns(by) }}
                rank() over by_prediction - 1 as predictions_below,
                count(*) over by_prediction as predictions_up_to,
                rank() over by_outcome - 1 as outcomes_below,
                count(*) over by_outcome as outcomes_up_to,
                row_number() over by_both - rank() over by_both as twins_before,
                -- A merge sort tree counts the earlier rows with a lower outcome. Tied predictions
                -- come highest outcome first, so none of them is counted.
                rank(order by outcome) over (by_both rows unbounded preceding) - 1 as concordant_before,
                outcome > avg(outcome) over ({{ partition }}) + 1e-12 as is_high,
                (predictions_below + predictions_up_to + 1) / 2 as prediction_rank,
                (outcomes_below + outcomes_up_to + 1) / 2 as outcome_rank
            from {{ creditmart.paired_values(relation, by, **kwargs) }}
            window
                by_prediction as ({{ partition }} order by prediction),
                by_outcome as ({{ partition }} order by outcome),
                by_both as ({{ partition }} order by prediction, outcome desc)
        ),

        pairs as (
            select
                {{ creditmart.key_columns(by) }}
                count(*) as observations,
                {{ creditmart.correlation('prediction_rank', 'outcome_rank') }} as spearman,
                sum(predictions_below) as untied_predictions,
                sum(outcomes_below) as untied_outcomes,
                sum(concordant_before) as concordant,
                untied_predictions + untied_outcomes + sum(twins_before)
                - observations * (observations - 1) // 2 as untied,
                count(*) filter (is_high) as high,
                sum(prediction_rank) filter (is_high) as high_ranks
            from ranked
            group by all
        )

        select
            {{ creditmart.key_columns(by) }}
            observations,
            spearman,
            {{ creditmart.ratio('2 * concordant - untied', 'sqrt(untied_predictions) * sqrt(untied_outcomes)') }} as kendall,
            {{ creditmart.ratio('2 * concordant - untied', 'untied') }} as gamma,
            {{ creditmart.ratio('high_ranks - high * (high + 1) / 2', 'high * (observations - high)') }} as auc_above_average
        from pairs
    )
{%- endmacro %}

{# The ECB's generalised AUC: Somers' D of the outcome's class given the prediction's, on the
   scale of an AUC. Both must be classes already, such as `loss_class` gives. #}
{% macro generalised_auc(relation, by=[]) -%}
    (
        with cells as materialized (
            select {{ creditmart.key_columns(by) }} prediction, outcome, sum(records) as records
            from {{ creditmart.judged_records(relation, by, **kwargs) }}
            group by all
        ),

        compared as (
            select
                {{ creditmart.key_columns(by, 'cell') }}
                cell.prediction,
                cell.outcome,
                cell.records,
                sum(
                    other.records * sign(other.prediction - cell.prediction) * sign(other.outcome - cell.outcome)
                ) as net_agreeing,
                sum(if(other.prediction = cell.prediction, 0, other.records)) as in_other_rows
            from cells as cell
            inner join cells as other on {{ creditmart.same_keys(by, 'cell', 'other') }}
            group by all
        ),

        totals as (
            select
                *,
                sum(records * net_agreeing) over ({{ creditmart.partition_by(by) }}) as net,
                nullif(sum(records * in_other_rows) over ({{ creditmart.partition_by(by) }}), 0) as untied
            from compared
        )

        select
            {{ creditmart.key_columns(by) }}
            (max(net / untied) + 1) / 2 as gauc,
            sqrt(sum(records * power((net_agreeing - net / untied * in_other_rows) / untied, 2))) as gauc_std_error
        from totals
        group by all
    )
{%- endmacro %}

{# Hand and Till's AUC for several classes: the mean, over each pair of outcomes, of the chance
   that the higher one has the higher prediction. Predictions are classes too. #}
{% macro multiclass_auc(relation, by=[]) -%}
    (
        with shares as materialized (
            select
                {{ creditmart.key_columns(by) }}
                prediction,
                outcome,
                sum(records) / sum(sum(records)) over ({{ creditmart.partition_by(by + ['outcome']) }}) as share
            from {{ creditmart.judged_records(relation, by, **kwargs) }}
            group by {{ creditmart.key_columns(by) }} prediction, outcome
        )

        select
            {{ creditmart.key_columns(by, 'low') }}
            sum(low.share * high.share * (sign(high.prediction - low.prediction) + 1) / 2)
            / sum(low.share * high.share) as multiclass_auc
        from shares as low
        inner join shares as high
            on {{ creditmart.same_keys(by, 'low', 'high') }} and low.outcome < high.outcome
        group by all
    )
{%- endmacro %}

{# The class of a value, from 1, or its entry in `results`. Negative values join the first. #}
{% macro loss_class(value, results=range(1, 13)) -%}
    (case
        {%- for edge in creditmart.loss_class_edges()[1:] %}
        when {{ value }} < {{ creditmart.number(edge) }} then {{ results[loop.index0] }}
        {%- endfor %}
        when {{ value }} is not null then {{ results[-1] }}
    end)
{%- endmacro %}
