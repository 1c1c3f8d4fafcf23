-- One row per check that needs a look at the rows themselves.
{% for input in creditmart.input_names() %}
-- depends_on: {{ ref('input__' ~ input) }}
{% endfor %}
-- depends_on: {{ ref('core__loans') }}
-- depends_on: {{ ref('core__loan_periods') }}
-- depends_on: {{ ref('core__tape') }}
-- depends_on: {{ ref('work__workouts') }}
{% set profiles = creditmart.rows(
    'select * from '
    ~ ref('marts__column_profiles') ~ ' order by input, column_name') %}
{% set links = [
    ('performance', 'loan_id', 'loans', ref('input__loans')),
    ('loans', 'loan_id', 'performance', ref('core__loans')),
    ('cashflows', 'loan_id', 'performance', ref('core__loans')),
    ('loans', 'application_id', 'applications', ref('input__applications')),
    ('performance', 'application_id', 'applications', ref('input__applications')),
    ('ratings', 'obligor_id', 'financials', ref('input__financials')),
] %}

select *
from {{ creditmart.inline_table([], {
    'input': 'string', 'column_name': 'string', 'check_name': 'string',
    'rows_failed': 'bigint', 'rows_checked': 'bigint'
}) }}

{% for input, columns in profiles | groupby('input') %}
{% set checks = [] %}
{% for column in columns %}
{% set conditions = creditmart.outlier_checks(column) %}
{% do conditions.update(
    creditmart.plausibility_checks(column.column_name) if column.role == 'known' else {}) %}
{% for check, condition in conditions.items() %}
{% do checks.append(creditmart.quality_check(
    input, column.column_name, check, condition, creditmart.quoted(column.column_name))) %}
{% endfor %}
{% endfor %}
{% if checks %}
union all
select {{ creditmart.each_record(checks) }}
from {{ ref('input__' ~ input) }}
{% endif %}
{% set with_gaps = columns | selectattr('role', 'equalto', 'feature')
    | selectattr('missing_share') | rejectattr('missing_share', 'equalto', 1) | list %}
{% set categories = columns | selectattr('kind', 'equalto', 'category') %}
{% if with_gaps and 'product' in categories | map(attribute='column_name') %}
union all
select * from ({{ creditmart.not_applicable(input, with_gaps) }})
{% endif %}
{% endfor %}

{% for input, key, other, keys in links
    if creditmart.has_column(input, key) and creditmart.has_input(other) %}
union all
select * from ({{ creditmart.orphan_keys(input, key, ref('input__' ~ input), keys) }})
{% endfor %}

{% if creditmart.has_input('performance') %}
union all
select
    {{ creditmart.each_record([
        creditmart.quality_check('performance', 'as_of', 'gap',
            'next_state is null and is_open and month_index + period_months <= last_month'),
        creditmart.quality_check(
            'performance', 'as_of', 'before_origination', 'months_on_book < 0', 'months_on_book'),
    ]) }}
from {{ ref('core__loan_periods') }}
cross join {{ ref('core__tape') }}
union all
select
    'performance',
    'closed',
    'after_closing',
    count(*) - (select count(*) from {{ ref('core__loan_periods') }}),
    count(*)
from {{ ref('input__performance') }}
{% endif %}

{% if creditmart.has_input('performance') and creditmart.has_input('cashflows') %}
union all
select
    {{ creditmart.each_record([creditmart.quality_check(
        'cashflows', 'as_of', 'outside_default', 'not is_inside')]) }}
from (
    select
        exists(
            select 1
            from {{ ref('work__workouts') }} as workouts
            where
                workouts.loan_id = flows.loan_id
                and workouts.ead_date < flows.as_of
                and (workouts.outcome != 'cured' or flows.as_of <= workouts.end_date)
        ) as is_inside
    from {{ ref('input__cashflows') }} as flows
) as placed
{% endif %}
