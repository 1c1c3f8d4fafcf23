-- One row per source, cohort and off-diagonal pair of performing grades: the ECB's z-test that
-- a move is no likelier than the next shorter one in the same direction.
with neighbours as (
    select
        moves.*,
        case
            when moves.to_rank > moves.from_rank then lag(moves.share) over by_grade
            else lead(moves.share) over by_grade
        end as nearer_share
    from {{ ref('marts__migrations') }} as moves
    inner join {{ ref('work__migration_states') }} as states
        on moves.source = states.source and moves.to_rank = states.grade_rank
    where moves.method = 'cohort' and moves.years = 1 and states.kind = 'performing'
    window by_grade as (
        partition by moves.source, moves.as_of, moves.from_rank order by moves.to_rank
    )
),

statistics as (
    select
        *,
        (nearer_share - share) / nullif(sqrt((
            share * (1 - share) + nearer_share * (1 - nearer_share) + 2 * share * nearer_share
        ) / opening_obligors), 0) as statistic
    from neighbours
    where from_rank <> to_rank
)

select
    source,
    as_of,
    from_grade,
    to_grade,
    opening_obligors as obligors,
    share,
    nearer_share,
    statistic,
    {{ creditmart.normal_cdf('statistic') }} as p_value,
    case
        when statistic is null then 'the two cells hold nobody, or one holds everybody'
        else {{ creditmart.thin_note('opening_obligors', 'obligors') }}
    end as note
from statistics
