-- One row per model version with scores: what validation must know before it counts them.
{% set max_pools = 20 %}
{% set version = ['model', 'version'] %}

with scores as (
    select
        scores.model,
        scores.version,
        versions.task,
        scores.split,
        scores.prediction,
        scores.outcome
    from {{ ref('marts__scores') }} as scores
    inner join {{ ref('scoring__models') }} as versions
        on scores.model = versions.model and scores.version = versions.version
    where versions.task != 'pd' and scores.target not in ('application', 'behaviour', 'pd')
),

outside as (
    select
        model,
        bool_or(has_train) as has_train,
        min(first_date) as first_date
    from {{ ref('work__outside_grades') }}
    group by model
),

baseline_values as (
    select
        predictions.model,
        predictions.prediction,
        count(*) as records
    from {{ ref('input__predictions') }} as predictions
    inner join outside on predictions.model = outside.model
    where if(outside.has_train, predictions.split = 'train', predictions.as_of = outside.first_date)
    group by predictions.model, predictions.prediction
),

-- A tie goes whole to the tenth that holds its middle. Up to ten values get a bin each.
tenths as (
    select
        model,
        prediction,
        case
            when count(*) over whole <= 10 then row_number() over up_to
            else floor(10 * ((sum(records) over up_to) - records / 2) / sum(records) over whole)
        end as tenth
    from baseline_values
    window
        whole as (partition by model),
        up_to as (partition by model order by prediction rows unbounded preceding)
),

lowest_values as (
    select
        model,
        min(prediction) as lowest
    from tenths
    group by model, tenth
),

deciles as (
    select
        model,
        0 as version,
        {{ creditmart.sorted_list('lowest') }} as decile_lows
    from lowest_values
    group by model
),

loss_values as (
    select
        model,
        version,
        prediction,
        count(*) as records
    from scores
    where task = 'loss'
    group by model, version, prediction
    qualify
        row_number() over (partition by model, version order by prediction) <= {{ max_pools }} + 1
),

-- A handful of records with a value each is a continuous model, not a set of pools.
pools as (
    select
        model,
        version,
        {{ creditmart.sorted_list('prediction') }} as pools
    from loss_values
    group by model, version
    having count(*) <= {{ max_pools }} and sum(records) >= 2 * count(*)
),

-- A loss model's rows are one group, and a rating model's commonest grade wins.
train_groups as (
    select
        model,
        version,
        avg(outcome) as outcome,
        count(*) as records
    from scores
    where split = 'train' and outcome is not null
    group by model, version, case when task = 'rating' then outcome end
),

train_outcomes as (
    select
        model,
        version,
        min_by(outcome, (-records, outcome)) as train_outcome
    from train_groups
    group by model, version
),

-- Some weights are fractions, or they add up to more records than any lender has.
odd_weights as (
    {% for table, where in [
        (ref('marts__scores'), 'weight != 1'), (ref('scoring__training_predictions'), 'true')
    ] %}
    select
        model,
        version
    from {{ table }}
    where {{ where }}
    group by model, version
    having bool_or(weight % 1 != 0) or sum(weight) > 1000000000
    {% if not loop.last %}
    union distinct
    {% endif %}
    {% endfor %}
),

population as (
    select *
    from {{ creditmart.version_table(ref('scoring__tables'), 'population_weights', {
        'good_weight': 'double', 'bad_weight': 'double'}) }}
)

select
    versions.model,
    versions.version,
    deciles.decile_lows,
    pools.pools,
    train_outcomes.train_outcome,
    odd_weights.model is not null as has_odd_weights,
    population.good_weight,
    population.bad_weight
from {{ ref('scoring__models') }} as versions
{% for part in ['deciles', 'pools', 'train_outcomes', 'odd_weights', 'population'] %}
left join {{ part }} on {{ creditmart.same_keys(version, 'versions', part) }}
{% endfor %}
