{# How well predictions rank defaults above other records. A higher prediction is riskier. #}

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

{# The Brier score, and the divergence of the log-odds. #}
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
