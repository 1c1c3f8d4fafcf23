{# Counts `records` (with split, as_of, is_independent, weight and outcome) into the bins of all
   `features` in one scan. Each feature gives its name, its number of bins and their SQL. #}
{% macro bin_counts(version, records, features, is_prediction) -%}
    {%- set cells = [] -%}
    {%- set starts = [] -%}
    {%- set size = features | map(attribute='bins') | max -%}
    {%- for feature in features -%}
        {%- do cells.append(loop.index0 * size ~ ' + ' ~ feature.sql) -%}
        {%- do starts.append({'feature': feature.feature, 'start': loop.index0 * size}) -%}
    {%- endfor -%}
    select
        {{ creditmart.text(version.model) }} as model,
        {{ version.version }} as version,
        split,
        as_of,
        is_independent,
        features.feature,
        {{ is_prediction }} as is_prediction,
        cast(cell - features.start as int) as bin_index,
        observations,
        weight,
        outcome_weight,
        outcome_sum
    from (
        select
            split,
            as_of,
            is_independent,
            cell,
            count(*) as observations,
            sum(weight) as weight,
            sum(outcome_weight) as outcome_weight,
            sum(outcome_sum) as outcome_sum
        from (
            select
                split,
                as_of,
                is_independent,
                weight,
                case when outcome is null then 0 else weight end as outcome_weight,
                coalesce(outcome * weight, 0) as outcome_sum,
                {{ creditmart.each_value(creditmart.list_of(cells)) }} as cell
            from {{ records }}
        )
        group by split, as_of, is_independent, cell
    )
    inner join {{ creditmart.inline_table(starts, {'feature': 'string', 'start': 'int'}) }} as features
        on cell - cell % {{ size }} = features.start
{%- endmacro %}

{# A sample's rows with the split and outcome that they have for one version. #}
{% macro planned_records(plan) -%}
    (
        select
            {{ creditmart.all_but('outcome') }}, {{ plan.split_sql }} as split, {{ plan.outcome_sql }} as outcome
            {{ plan.folded_sql }}
        from {{ ref('samples__' ~ plan.target) }}
    )
{%- endmacro %}
