{# Counts `records` (with split, as_of, is_independent, weight and outcome) into the bins of all
   `features` in one scan. Each feature gives its name, its number of bins and their SQL.

   Features with few bins share a cell number, as its digits. Counting the cells and then adding up
   each digit takes half the time of counting each feature. #}
{% macro bin_counts(version, records, features, is_prediction) -%}
    {%- set size = ([1000] + features | map(attribute='bins') | list) | max -%}
    {%- set cells, digits = [], [] -%}
    {%- for feature in features -%}
        {%- set taken = digits[-1].place * digits[-1].bins if digits else size -%}
        {%- set place = taken if taken * feature.bins <= size else 1 -%}
        {%- if place == 1 %}{% do cells.append(cells | length * size) %}{% endif -%}
        {%- do cells.append(cells.pop() ~ ' + ' ~ place ~ ' * ' ~ feature.sql) -%}
        {%- do digits.append({
            'feature': feature.feature, 'start': (cells | length - 1) * size, 'place': place, 'bins': feature.bins
        }) -%}
    {%- endfor -%}
    select
        {{ creditmart.text(version.model) }} as model,
        {{ version.version }} as version,
        split,
        as_of,
        is_independent,
        digits.feature,
        {{ is_prediction }} as is_prediction,
        cast(floor((cell - digits.start) / digits.place) as int) % digits.bins as bin_index,
        cast(sum(observations) as bigint) as observations,
        sum(weight) as weight,
        sum(outcome_weight) as outcome_weight,
        sum(outcome_sum) as outcome_sum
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
    inner join {{ creditmart.inline_table(
        digits, {'feature': 'string', 'start': 'int', 'place': 'int', 'bins': 'int'}) }} as digits
        on cell - cell % {{ size }} = digits.start
    group by split, as_of, is_independent, digits.feature, bin_index
{%- endmacro %}
