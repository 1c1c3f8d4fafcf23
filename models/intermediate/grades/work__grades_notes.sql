-- One row per thing to know about scales, grade PDs and migration.
with orders as (
    select
        'ratings' as subject,
        ordered_by,
        string_agg(grade, ', ' order by grade_rank) as grades
    from {{ ref('work__rating_scale') }}
    where not is_default
    group by ordered_by
    union all
    select
        model,
        ordered_by,
        string_agg(grade, ', ' order by grade_rank)
    from {{ ref('work__input_scales') }}
    group by origin, model, ordered_by
),

findings as (
    select
        'warning' as level,
        subject,
        format(
            'Its grades are put in order by their {}: {}. Set rating_scale (best first, default '
            || 'last) to be sure of the order and of which grade means default.',
            ordered_by, grades
        ) as message
    from orders
    where ordered_by in ('default rate', 'label')
    union all
    select distinct
        'warning',
        model || ' version ' || version,
        'No scale cut from its training predictions meets the limits of grades.derive_scale, '
        || 'so it uses the shipped one.'
    from {{ ref('marts__master_scale') }}
    where
        version > 0
        and not is_derived
        and {{ creditmart.setting('grades.derive_scale') is not none }}
    union all
    select
        'note',
        model,
        'Several of its periods fall in one year. They are added up, and each is taken to count '
        || 'defaults over one year; if they overlap, the intervals are too narrow.'
    from {{ ref('input__grade_history') }}
    group by model
    having count(distinct as_of) > count(distinct year(as_of))
    union all
    select
        'note',
        counts.model,
        format(
            'Capital rests on the default rates of {} calendar year(s); a long-run PD needs five.',
            count(distinct counts.as_of)
        )
    from {{ ref('work__grade_counts') }} as counts
    where counts.model in (select model from {{ ref('marts__capital_pds') }})
    group by counts.model
    having count(distinct counts.as_of) < 5
    union all
    select distinct
        'note',
        source,
        'Its grades are not known at two year ends in a row, so it has no cohort migrations.'
    from {{ ref('work__migration_states') }}
    where source not in (select source from {{ ref('work__migration_counts') }})
)

select
    'grades' as area,
    level,
    subject,
    message
from findings
