-- One row per source, method, horizon, cohort and pair of grades.
{% set level = (1 + creditmart.setting('grades.confidence')) / 2 %}

with states as (
    select * from {{ ref('work__migration_states') }}
),

counts as (
    select
        source,
        years,
        as_of,
        from_rank,
        to_rank,
        sum(obligors) as obligors
    from {{ ref('work__migration_counts') }}
    group by grouping sets (
        (source, years, as_of, from_rank, to_rank), (source, years, from_rank, to_rank)
    )
),

cohort_cells as (
    select
        counts.source,
        methods.method,
        counts.years,
        counts.as_of,
        counts.from_rank,
        states.grade_rank as to_rank,
        sum(if(counts.to_rank = states.grade_rank, counts.obligors, 0)) as obligors
    from counts
    inner join states on counts.source = states.source
    cross join (values ('cohort'), ('cohort_adjusted')) as methods (method)
    where methods.method = 'cohort' or states.kind <> 'withdrawn'
    group by
        counts.source, methods.method, counts.years, counts.as_of, counts.from_rank,
        states.grade_rank
),

cohort_rows as (
    select
        *,
        sum(obligors) over (partition by source, method, years, as_of, from_rank) as opening,
        obligors / opening as share,
        (
            select {{ creditmart.normal_inv('level') }}
            from (select {{ creditmart.number(level) }} as level)
        ) as z
    from cohort_cells
    qualify opening > 0
),

-- Wilson's interval, which has a width at shares of 0 and 1 too.
intervals as (
    select
        *,
        (obligors + z * z / 2) / (opening + z * z) as centre,
        z * sqrt(obligors * (1 - share) + z * z / 4) / (opening + z * z) as reach
    from cohort_rows
),

cells as (
    select
        * exclude (z, centre, reach),
        case when share = 0 then 0 else centre - reach end as share_low,
        case when share = 1 then 1 else centre + reach end as share_high,
        {{ creditmart.thin_note('opening', 'obligors in the opening grade') }} as note
    from intervals
    union all by name
    select
        projected.* exclude (has_empty_grade),
        case
            when has_empty_grade
                then 'projected; some reach a grade that nobody was seen in, and stay there'
            when {{ creditmart.is_thin('coalesce(seen.opening, 0)') }}
                then 'projected from too few obligors in the opening grade to rely on'
            else 'projected, so without counts or an interval'
        end as note
    from {{ ref('work__projected_migrations') }} as projected
    left join cohort_rows as seen
        on
            {{ creditmart.same_keys(['source', 'as_of', 'from_rank'], 'projected', 'seen') }}
            and seen.method = 'cohort' and seen.years = 1 and seen.to_rank = 1
)

select
    cells.source,
    cells.method,
    cells.years,
    cells.as_of,
    starts.grade as from_grade,
    ends.grade as to_grade,
    cells.from_rank,
    cells.to_rank,
    cast(cells.obligors as bigint) as obligors,
    cast(cells.opening as bigint) as opening_obligors,
    cells.share,
    cells.share_low,
    cells.share_high,
    cells.note
from cells
inner join states as starts on cells.source = starts.source and cells.from_rank = starts.grade_rank
inner join states as ends on cells.source = ends.source and cells.to_rank = ends.grade_rank
order by cells.source, cells.method, cells.years, cells.as_of, cells.from_rank, cells.to_rank
