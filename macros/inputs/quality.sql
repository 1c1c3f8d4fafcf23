{# The columns of an input's table that were brought and loaded. #}
{% macro loaded_columns(input) %}
    {{ return(creditmart.input_columns(input) | rejectattr('role', 'equalto', 'ignored') | list) }}
{% endmacro %}

{# Known columns that results rest on. Any other may well be empty on most rows. #}
{% macro essential_columns() %}
    {{ return(['as_of', 'balance', 'days_past_due', 'months_past_due', 'origination_date', 'obligor_id']) }}
{% endmacro %}

{# What is implausible in a known column, although its row can be used: check, then condition. #}
{% macro plausibility_checks(column) %}
    {% set checks = {
        'interest_rate': {'looks_like_percentage': 'interest_rate > 1', 'out_of_range': 'interest_rate < -0.05'},
        'lgd': {'looks_like_percentage': 'lgd > 3', 'out_of_range': 'lgd < -1'},
        'ccf': {'looks_like_percentage': 'ccf > 5'},
        'ltv': {'looks_like_percentage': 'ltv > 5'},
        'days_past_due': {'out_of_range': 'days_past_due not between 0 and 7300'},
        'months_past_due': {'out_of_range': 'months_past_due > 240'},
        'maturity': {'out_of_range': 'maturity > 100'},
        'maturity_date': {'out_of_range': 'maturity_date < origination_date'},
        'available_date': {'out_of_range': 'last_day(available_date) < as_of'},
    } %}
    {% for amount in [
        'credit_limit', 'past_due_amount', 'original_amount', 'collateral_value', 'turnover', 'ead'
    ] %}
        {% do checks.update({amount: {'out_of_range': amount ~ ' < 0'}}) %}
    {% endfor %}
    {{ return(checks.get(column, {})) }}
{% endmacro %}

{# One check as a record: how many rows meet `condition`, of those that have `checked`. #}
{% macro quality_check(input, column, check, condition, checked='*') -%}
    {{ creditmart.quality_counts(
        input, column, check, 'count(case when ' ~ condition ~ ' then 1 end)', 'count(' ~ checked ~ ')') }}
{%- endmacro %}

{% macro quality_counts(input, column, check, failed, checked) -%}
    {{ creditmart.record({
        'input': creditmart.text(input),
        'column_name': creditmart.text(column),
        'check_name': creditmart.text(check),
        'rows_failed': 'cast(' ~ failed ~ ' as bigint)',
        'rows_checked': 'cast(' ~ checked ~ ' as bigint)',
    }) }}
{%- endmacro %}

{# The rows of `input` whose `key` is not in `other`. #}
{% macro orphan_keys(input, key, relation, other) -%}
    select
        {{ creditmart.each_record([creditmart.quality_check(
            input, key, 'orphan_key', 'own.' ~ key ~ ' is not null and other.' ~ key ~ ' is null', 'own.' ~ key
        )]) }}
    from {{ relation }} as own
    left join (select distinct {{ key }} from {{ other }}) as other on own.{{ key }} = other.{{ key }}
{%- endmacro %}

{# A number, unless its square could overflow. #}
{% macro moderate(value) -%}
    case when abs({{ value }}) < 1e100 then {{ value }} end
{%- endmacro %}

{# A condition that about `wanted` of an input's `rows` meet. They are chosen by their keys, or else
   by content, so that the sample is the same in any order of rows and on either engine. #}
{% macro is_drawn(input, rows, wanted=100000) -%}
    {%- set share = 1 / (rows // wanted or 1) -%}
    {%- set columns = creditmart.loaded_columns(input) -%}
    {%- set known = columns | selectattr('role', 'equalto', 'known') | list -%}
    {%- set identifiers = known | selectattr('kind', 'equalto', 'identifier') | list -%}
    {%- set keys = [] -%}
    {%- for column in (identifiers + known | selectattr('column_name', 'equalto', 'as_of') | list if identifiers else columns[:12]) %}
        {%- do keys.append(creditmart.as_text(creditmart.quoted(column.column_name))) %}
    {%- endfor -%}
    {%- set draw = creditmart.uniform_key("concat_ws('|', 'drawn', " ~ keys | join(', ') ~ ')') -%}
    {%- if share == 1 -%}
        true
    {%- elif input == 'performance' and share < 0.1 -%}
        {#- Choosing loans first spares most rows the hash. -#}
        case when loan_id in (select loan_id from {{ ref('core__loans') }} where split_key < {{ creditmart.number(10 * share) }})
            then {{ draw }} < 0.1e0 else false end
    {%- else -%}
        {{ draw }} < {{ creditmart.number(share) }}
    {%- endif -%}
{%- endmacro %}

{# The quartiles of numeric `columns`, a row each, from a sample of the input's `rows`. #}
{% macro sampled_quartiles(input, columns, rows) -%}
    {%- set found = [] -%}
    {%- for column in columns -%}
        {%- set fields = {'column_name': creditmart.text(column.column_name)} -%}
        {%- for name, share in {'lower_quartile': 0.25, 'median': 0.5, 'upper_quartile': 0.75}.items() -%}
            {%- do fields.update({name: 'percentile_cont(%s) within group (order by %s)'
                % (share, creditmart.moderate('cast(' ~ creditmart.quoted(column.column_name) ~ ' as double)'))}) -%}
        {%- endfor -%}
        {%- do found.append(creditmart.record(fields)) -%}
    {%- endfor -%}
    select '{{ input }}' as input, {{ creditmart.each_record(found) }}
    from {{ ref('input__' ~ input) }}
    where {{ creditmart.is_drawn(input, rows) }}
{%- endmacro %}

{# For each of `columns`, the rows of products that never have a value in it. #}
{% macro not_applicable(input, columns) -%}
    {%- set found = [] -%}
    {%- for column in columns -%}
        {%- do found.append(creditmart.quality_counts(
            input, column.column_name, 'not_applicable',
            'sum(case when has_product and filled_%d = 0 then all_rows else 0 end)' % loop.index, 'sum(all_rows)')) -%}
    {%- endfor -%}
    select {{ creditmart.each_record(found) }}
    from (
        select
            {%- for column in columns %}
            count({{ creditmart.quoted(column.column_name) }}) as filled_{{ loop.index }},
            {%- endfor %}
            count(product) > 0 as has_product,
            count(*) as all_rows
        from {{ ref('input__' ~ input) }}
        group by product
    ) as products
{%- endmacro %}

{# The count, range and moments of `columns`, a row each, from one scan. #}
{% macro column_measures(input, columns) -%}
    {%- set found = [] -%}
    {%- for column in columns -%}
        {%- set name = creditmart.quoted(column.column_name) -%}
        {%- set fields = {'column_name': creditmart.text(column.column_name), 'rows_filled': 'count(' ~ name ~ ')'} -%}
        {%- for field, kind, measure in [
            ('minimum', 'numeric', 'min(%s)' % name), ('maximum', 'numeric', 'max(%s)' % name),
            ('mean', 'numeric', 'avg(%s)' % creditmart.moderate(name)),
            ('std_dev', 'numeric', 'stddev_samp(%s)' % creditmart.moderate(name)),
            ('first_date', 'date', 'min(%s)' % name), ('last_date', 'date', 'max(%s)' % name),
        ] -%}
            {%- do fields.update({field: 'cast(%s as %s)'
                % (measure if column.kind == kind else 'null', 'date' if kind == 'date' else 'double')}) -%}
        {%- endfor -%}
        {%- do found.append(creditmart.record(fields)) -%}
    {%- endfor -%}
    select '{{ input }}' as input, count(*) as rows_loaded, {{ creditmart.each_record(found) }}
    from {{ ref('input__' ~ input) }}
{%- endmacro %}

{# Check, then condition, for a row of `marts.column_profiles`. Arrears, outcomes and counts are
   skewed by nature, so among known columns only amounts are looked at. #}
{% macro outlier_checks(profile) %}
    {% set checks = {} %}
    {% set amounts = ['amount', 'balance', 'credit_limit', 'original_amount', 'collateral_value', 'ead', 'turnover'] %}
    {% if profile.kind == 'numeric' and (profile.role == 'feature' or profile.column_name in amounts) %}
        {% set bounds = {} %}
        {% if profile.std_dev %}
            {% do bounds.update({'outlier_z': (profile.mean - 3 * profile.std_dev, profile.mean + 3 * profile.std_dev)}) %}
        {% endif %}
        {% if profile.upper_quartile != profile.lower_quartile %}
            {% set reach = 1.5 * (profile.upper_quartile - profile.lower_quartile) %}
            {% do bounds.update({'outlier_iqr': (profile.lower_quartile - reach, profile.upper_quartile + reach)}) %}
        {% endif %}
        {% for check, (low, high) in bounds.items() %}
            {% do checks.update({check: '%s not between %s and %s' % (
                creditmart.quoted(profile.column_name), creditmart.number(low), creditmart.number(high))}) %}
        {% endfor %}
    {% endif %}
    {{ return(checks) }}
{% endmacro %}
