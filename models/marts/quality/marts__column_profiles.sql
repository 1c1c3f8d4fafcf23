-- One row per input and loaded column.
-- depends_on: {{ ref('core__loans') }}
{% for input in creditmart.input_names() %}
-- depends_on: {{ ref('input__' ~ input) }}
{% endfor %}
{% set brought = creditmart.rows(
    'select * from ' ~ ref('marts__reconciliation') ~ ' order by input') %}
{% set column = ['input', 'column_name'] %}

with measured as (
    select *
    from {{ creditmart.inline_table([], {
        'input': 'string', 'rows_loaded': 'bigint', 'column_name': 'string',
        'rows_filled': 'bigint', 'minimum': 'double', 'maximum': 'double', 'mean': 'double',
        'std_dev': 'double', 'first_date': 'date', 'last_date': 'date'
    }) }}
    {% for table in brought %}
    {% for columns in creditmart.loaded_columns(table.input) | batch(50) %}
    union all
    select * from ({{ creditmart.column_measures(table.input, columns) }})
    {% endfor %}
    {% endfor %}
),

spreads as (
    select *
    from {{ creditmart.inline_table([], {
        'input': 'string', 'column_name': 'string', 'lower_quartile': 'double', 'median': 'double',
        'upper_quartile': 'double'
    }) }}
    {% for table in brought %}
    {% set columns = creditmart.loaded_columns(table.input) %}
    {% for numeric in columns | selectattr('kind', 'equalto', 'numeric') | batch(50) %}
    union all
    select * from ({{ creditmart.sampled_quartiles(table.input, numeric, table.rows_loaded) }})
    {% endfor %}
    {% endfor %}
),

counted as (
    select *
    from {{ creditmart.inline_table([], {
        'input': 'string', 'column_name': 'string', 'category': 'string', 'rows_with': 'bigint'
    }) }}
    {% for table in brought %}
    {% for listed in creditmart.loaded_columns(table.input)
        if listed.kind in ['category', 'boolean'] %}
    {% set name = creditmart.quoted(listed.column_name) %}
    union all
    select
        '{{ table.input }}',
        {{ creditmart.text(listed.column_name) }},
        cast(loaded.{{ name }} as string),
        count(*)
    from {{ ref('input__' ~ table.input) }} as loaded
    where loaded.{{ name }} is not null
    group by loaded.{{ name }}
    {% endfor %}
    {% endfor %}
),

commonest as (
    select
        input,
        column_name,
        count(*) as categories,
        min_by(category, (-rows_with, category)) as category,
        max(rows_with) as rows_with
    from counted
    group by input, column_name
)

select
    measured.input,
    measured.column_name,
    brought.role,
    brought.kind,
    rows_loaded,
    rows_loaded - rows_filled as rows_missing,
    {{ creditmart.ratio('rows_loaded - rows_filled', 'rows_loaded') }} as missing_share,
    minimum,
    lower_quartile,
    median,
    upper_quartile,
    maximum,
    mean,
    std_dev,
    first_date,
    last_date,
    commonest.categories,
    commonest.category as commonest_category,
    {{ creditmart.ratio('commonest.rows_with', 'rows_filled') }} as commonest_share
from measured
left join spreads on {{ creditmart.same_keys(column, 'measured', 'spreads') }}
left join commonest on {{ creditmart.same_keys(column, 'measured', 'commonest') }}
inner join {{ ref('input__columns') }} as brought
    on {{ creditmart.same_keys(column, 'measured', 'brought') }}
