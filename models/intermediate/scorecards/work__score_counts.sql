-- One row per PD version, split and whole score that holds a record.
with records as (
    select
        model,
        version,
        split,
        cast(floor({{ creditmart.decision_score() }}) as bigint) as score,
        prediction,
        outcome,
        weight
    from {{ ref('marts__scores') }}
    where
        target in ('application', 'behaviour', 'pd')
        and is_independent
        and weight > 0
        and prediction is not null
),

counted as (
    select
        model,
        version,
        split,
        score,
        max(prediction) as max_pd,
        sum(case when outcome is null then weight else 0 end) as unknowns,
        sum(case when outcome is null then weight * prediction else 0 end) as unknowns_pd,
        coalesce(sum(weight * (1 - outcome)), 0) as goods,
        coalesce(sum(weight * (1 - outcome) * prediction), 0) as goods_pd,
        coalesce(sum(weight * outcome), 0) as bads,
        coalesce(sum(weight * outcome * prediction), 0) as bads_pd
    from records
    group by model, version, split, score
),

-- A sample drawn by outcome is weighted back to its population, or profit would be misjudged.
weighted as (
    select
        counted.*,
        coalesce(population.good_weight, 1) as good_weight,
        coalesce(population.bad_weight, 1) as bad_weight
    from counted
    left join {{ creditmart.version_table(
        ref('scoring__tables'), 'population_weights', {'good_weight': 'double', 'bad_weight': 'double'}
    ) }} as population
        on
            counted.model = population.model
            and counted.version = population.version
            and counted.split != 'live'
)

select
    model,
    version,
    coalesce(split, 'all') as split,
    score,
    max(max_pd) as max_pd,
    sum(unknowns + goods * good_weight + bads * bad_weight) as records,
    sum(goods * good_weight) as goods,
    sum(bads * bad_weight) as bads,
    sum(unknowns_pd + goods_pd * good_weight + bads_pd * bad_weight) as expected_bads
from weighted
group by model, version, score, rollup (weighted.split)
