-- One row per PD version, split and cut-off.
with policies as (
    select *
    from {{ creditmart.inline_table(creditmart.decision_policies(ref('scoring__models')), {
        'model': 'string', 'version': 'int', 'cost_ratio': 'double', 'gain_per_good': 'double',
        'min_accept_rate': 'double', 'max_bad_rate': 'double'
    }) }}
),

counts as (
    select * from {{ ref('work__score_counts') }}
),

splits as (
    select
        model,
        version,
        split,
        max(score) as top_score
    from counts
    group by model, version, split
),

-- Every split gets the same cut-offs, so that one chosen on `train` can be read on `test`.
grid as (
    select
        splits.model,
        splits.version,
        splits.split,
        pooled.score
    from splits
    inner join counts as pooled
        on splits.model = pooled.model and splits.version = pooled.version
    where pooled.split = 'all' and pooled.score <= splits.top_score
),

sides as (
    select
        grid.model,
        grid.version,
        grid.split,
        grid.score as cutoff,
        max(counts.max_pd) over accepts as max_pd,
        sum(counts.records) over accepts as accepted,
        coalesce(sum(counts.records) over declines, 0) as declined,
        sum(counts.goods) over accepts as goods_accepted,
        sum(counts.bads) over accepts as bads_accepted,
        coalesce(sum(counts.goods) over declines, 0) as goods_declined,
        coalesce(sum(counts.bads) over declines, 0) as bads_declined,
        sum(counts.expected_bads) over accepts as expected_bads
    from grid
    left join counts
        on
            grid.model = counts.model
            and grid.version = counts.version
            and grid.split = counts.split
            and grid.score = counts.score
    window
        accepts as (partition by grid.model, grid.version, grid.split order by grid.score desc),
        declines as (
            partition by grid.model, grid.version, grid.split
            order by grid.score
            rows between unbounded preceding and 1 preceding
        )
),

rates as (
    select
        sides.*,
        policies.* exclude (model, version),
        accepted / (accepted + declined) as accept_rate,
        {{ creditmart.ratio('bads_accepted', 'goods_accepted + bads_accepted') }} as bad_rate,
        nullif(goods_accepted + bads_accepted + goods_declined + bads_declined, 0) as known
    from sides
    inner join policies on sides.model = policies.model and sides.version = policies.version
),

priced as (
    select
        *,
        (goods_declined + cost_ratio * bads_accepted) / known as cost,
        case
            when known > 0 then gain_per_good * (goods_accepted - cost_ratio * bads_accepted)
        end as profit,
        coalesce(
            round(accept_rate, 12) >= min_accept_rate and round(bad_rate, 12) <= max_bad_rate, false
        ) as is_allowed
    from rates
)

select
    model,
    version,
    split,
    cast(cutoff as double) as cutoff,
    max_pd,
    accept_rate,
    bad_rate,
    expected_bads / accepted as expected_bad_rate,
    accepted,
    declined,
    goods_accepted,
    bads_accepted,
    goods_declined,
    bads_declined,
    cost,
    profit,
    is_allowed and row_number() over (
        partition by model, version, split
        order by is_allowed desc, round(cost, 12) asc, cutoff desc
    ) = 1 as is_best,
    case
        when bad_rate is null then 'No accepted record has a known outcome.'
        else {{ creditmart.thin_note('goods_accepted + bads_accepted', 'accepted records') }}
    end as note
from priced
order by model, version, split, cutoff
