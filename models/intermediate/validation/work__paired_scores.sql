-- One row per record with an outcome that champion and challenger share, and split it counts in.
with pairs as (
    select * from {{ ref('work__benchmark_pairs') }}
),

challenger_scores as (
    select
        pairs.pair_id,
        pairs.is_undated,
        scores.record_id,
        scores.split,
        scores.prediction,
        scores.outcome,
        scores.as_of
    from {{ ref('marts__scores') }} as scores
    inner join pairs on scores.model = pairs.model and scores.version = pairs.version
),

-- An application is scored once, so it is matched without its date, to the first score it has.
challengers as (
    select * from challenger_scores
    where not is_undated
    union all
    select
        {{ creditmart.star_except('as_of') }},
        null
    from challenger_scores
    where is_undated
    qualify row_number() over (partition by pair_id, record_id order by as_of nulls last) = 1
),

champions as (
    select
        pairs.*,
        scores.record_id,
        if(pairs.is_undated, null, scores.as_of) as as_of,
        scores.split,
        scores.prediction,
        scores.outcome,
        scores.weight
    from {{ ref('marts__scores') }} as scores
    inner join pairs on scores.model = pairs.champion and scores.version = pairs.champion_version
    where scores.is_independent or not pairs.may_overlap
),

shared as (
    select
        champions.pair_id,
        champions.task = 'pd' as is_pd,
        champions.prediction as champion,
        challengers.prediction as challenger,
        coalesce(champions.outcome, challengers.outcome) as outcome,
        champions.weight,
        abs(champions.outcome - challengers.outcome) > 1e-6 as is_disputed,
        challengers.split = 'train' and champions.split != 'train' as is_challengers_own,
        {{ creditmart.uniform_key(
            "concat_ws(' ', champions.record_id, cast(champions.as_of as string))") }} as draw,
        champions.split,
        champions.has_splits
    from champions
    inner join challengers
        on {{ creditmart.same_keys(['pair_id', 'record_id', 'as_of'], 'champions', 'challengers') }}
    where coalesce(champions.outcome, challengers.outcome) is not null and champions.weight > 0
)

-- A champion's only split is also its `all`, so those records are ranked once.
select
    {{ creditmart.star_except('split, has_splits', of='shared') }},
    if(pools_splits, 'all', split) as split
from shared
inner join (values (false), (true)) as splits (pools_splits) on has_splits or not pools_splits
