-- One row per model version, split, date, segment, grade and test. Segments have only the total.
{% set slice = creditmart.slice_keys(['dimension', 'segment']) %}

with dated_sums as (
    select
        *,
        year(as_of) as year
    from {{ ref('work__validation_sums') }}
    where observations > 0
),

sums as materialized (
    select * replace (if(dimension = 'all', grade, null) as grade)
    from {{ creditmart.by_slice_and_segment('dated_sums') }}
),

pd_sums as (
    select * from sums
    where task = 'pd'
),

pooled_pd_sums as (
    select * from pd_sums
    where as_of is null
),

loss_sums as (
    select * from sums
    where task = 'loss'
),

tests as (
    select * from {{ creditmart.pd_tests_from_sums('pd_sums', slice, "split = 'train'") }}
    where test != 'hosmer_lemeshow' or dimension = 'all'
    union all by name
    select * from {{ creditmart.multi_year_test_from_sums('pooled_pd_sums', slice) }}
    union all by name
    select * exclude (target)
    from {{ creditmart.t_tests_from_sums(
        'loss_sums', slice + ['target'], "target = 'lgd_in_default'") }}
)

select
    {{ creditmart.column_list(slice, 'tests') }},
    tests.grade,
    grades.grade_rank,
    tests.* exclude ({{ creditmart.column_list(slice) }}, grade, note),
    coalesce(tests.note, case
        when tests.light != 'green' or tests.test not in ('binomial', 'jeffreys', 't_test')
            then null
        when tests.p_value > 1 - {{ creditmart.number(creditmart.threshold('p_value').red) }}
            then 'Outcomes are far under the estimate, but this test is one-sided.'
        when tests.test = 't_test' then {{ creditmart.thin_note('tests.observations', 'outcomes') }}
        else {{ creditmart.thin_note(
            'greatest(tests.defaults, tests.observations * tests.expected)', 'defaults') }}
    end) as note
from tests
left join {{ ref('work__validated_grades') }} as grades
    on tests.model = grades.model and tests.version = grades.version and tests.grade = grades.grade
