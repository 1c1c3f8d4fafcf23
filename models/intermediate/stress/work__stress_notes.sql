-- One row per assumption or warning about stress tests.
{# A stressed PD this many times anything seen has no evidence behind it. #}
{% set max_multiple = 3 %}

with peaks as (
    select
        name,
        max(pd) as pd,
        max(max(pd) filter (kind = 'start')) over () as start_pd,
        (
            select max(history.observed) from {{ ref('marts__stress_history') }} as history
            where history.outcome = 'pd'
        ) as worst_rate
    from {{ ref('work__stress_figures') }}
    where dimension = 'all' and kind in ('start', 'scenario')
    group by name
),

portfolio as (
    select
        count(*) > 0 as is_stressed,
        bool_or(source = 'grades') as is_grade_counts,
        bool_or(weighted_pit_pd is null) as lacks_pds
    from {{ ref('work__stress_cells') }}
),

notes as (
    select * from {{ creditmart.stress_fit_part(ref('work__stress_fit'), 'notes', {
        'level': 'varchar', 'subject': 'varchar', 'message': 'varchar'}) }}
    where (select is_stressed from portfolio)
    union all
    select
        'note' as level,
        'portfolio' as subject,
        'There are no exposures, so the latest grade counts are stressed: each obligor is a '
        || 'corporate exposure of stress.exposure_per_obligor at capital.assumed_lgd.' as message
    from portfolio
    where is_grade_counts
    union all
    select
        'warning' as level,
        'portfolio' as subject,
        'Exposures without a PD keep their standardised RWA and add no stressed loss.' as message
    from portfolio
    where lacks_pds
    union all
    select
        'warning' as level,
        name as subject,
        concat(
            'Its PD reaches ', {{ creditmart.percent('pd') }}, ', but the worst rate seen is ',
            {{ creditmart.percent('worst_rate') }}, ' a year. So far out, it is an extrapolation.'
        ) as message
    from peaks
    where name != 'one_factor_shock' and pd > {{ max_multiple }} * greatest(worst_rate, start_pd)
)

select
    'stress' as area,
    level,
    subject,
    message
from notes
