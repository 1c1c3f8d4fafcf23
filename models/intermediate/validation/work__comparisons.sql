-- One row per champion, challenger and split in which they share records with outcomes.
{% set by = ['pair_id', 'split'] %}

with errors as (
    select * exclude (shared_records, disputed, challengers_own)
    from {{ ref('work__paired_totals') }}
    where observations is not null
),

ranks as (
    select *
    from {{ creditmart.rank_correlations(
        ref('work__paired_sample'), by, prediction='challenger', outcome='champion') }}
),

tests as (
    select * from {{ creditmart.tested_pd_differences(ref('work__paired_pds')) }}
    union all by name
    select * from {{ creditmart.tested_error_differences('errors') }}
)

select
    pairs.model,
    pairs.version,
    pairs.champion,
    pairs.champion_version,
    unnest(if(pairs.has_splits, [totals.split], ['all', totals.split])) as split,
    pairs.task,
    tests.observations,
    totals.disputed,
    totals.challengers_own,
    tests.* exclude (pair_id, split, observations),
    nullif(ranks.observations, totals.shared_records) as ranked,
    ranks.spearman,
    ranks.kendall,
    ranks.gamma
from {{ ref('work__paired_totals') }} as totals
inner join {{ ref('work__benchmark_pairs') }} as pairs on totals.pair_id = pairs.pair_id
inner join tests on {{ creditmart.same_keys(by, 'totals', 'tests') }}
left join ranks on {{ creditmart.same_keys(by, 'totals', 'ranks') }}
