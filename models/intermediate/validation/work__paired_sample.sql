-- One row per shared record that is drawn for a pair's rank correlations in a split.
select
    shared.pair_id,
    shared.split,
    shared.champion,
    shared.challenger
from {{ ref('work__paired_scores') }} as shared
inner join {{ ref('work__paired_totals') }} as totals
    on shared.pair_id = totals.pair_id and shared.split = totals.split
where
    shared.draw
    <= {{ creditmart.setting('validation.max_benchmark_ranks') }} / totals.shared_records
