-- One row per loss or rating model version, split, date and metric.
{% set by = ['sample_id'] %}
{% set constant = 'This needs predictions and outcomes that vary.' %}
{% set untrained = 'There are no training rows to take a baseline from.' %}
-- Each metric, the task that has it (none for both), and why it may be null.
{% set metrics = [
    ['mean_prediction', none, none], ['mean_outcome', none, none],
    ['rmse', none, none], ['mae', none, none], ['r2', none, 'Every outcome is the same.'],
    ['pearson', none, constant], ['spearman', none, constant], ['kendall', none, constant],
    ['gamma', none, constant], ['gauc', none, 'Every prediction falls in one class.'],
    ['auc_above_average', 'loss', 'Every outcome is the same.'],
    ['intercept', 'loss', 'Every prediction is the same.'],
    ['slope', 'loss', 'Every prediction is the same.'],
    ['baseline_prediction', none, untrained], ['baseline_rmse', none, untrained],
    ['baseline_mae', none, untrained],
    ['r2_against_baseline', none, 'This needs a baseline, and one that is not always right.'],
    ['exact', 'rating', none], ['within_one', 'rating', none], ['within_two', 'rating', none],
    ['baseline_exact', 'rating', untrained], ['baseline_within_one', 'rating', untrained],
    ['multiclass_auc', 'rating', 'Every outcome is the same.'],
] %}

with stored_means as (
    select
        model,
        version,
        sum(weight * outcome) / sum(weight) as outcome
    from {{ ref('scoring__training_predictions') }}
    group by model, version
),

-- What a lender without a model would predict: the training mean, or the commonest grade.
models as (
    select
        models.*,
        coalesce(if(models.task = 'loss', stored.outcome, null), train.train_outcome) as baseline
    from {{ ref('work__validated_models') }} as models
    left join stored_means as stored
        on models.model = stored.model and models.version = stored.version
    left join {{ ref('work__score_profiles') }} as train
        on models.model = train.model and models.version = train.version
),

judged as materialized (
    select
        scored.sample_id,
        scored.prediction,
        scored.outcome,
        models.baseline,
        models.task = 'rating' as is_rating,
        {{ creditmart.predicted_class('scored.prediction') }} as predicted_class,
        {{ creditmart.actual_class('scored.outcome') }} as actual_class
    from {{ ref('work__accuracy_records') }} as scored
    inner join models on scored.model = models.model and scored.version = models.version
),

ratings as (
    select * from judged
    where is_rating
),

hits as (
    select
        sample_id,
        avg(cast(predicted_class = outcome as int)) as exact,
        avg(cast(abs(predicted_class - outcome) <= 1 as int)) as within_one,
        avg(cast(abs(predicted_class - outcome) <= 2 as int)) as within_two,
        max(baseline) as baseline_prediction,
        sqrt(avg(power(outcome - baseline, 2))) as baseline_rmse,
        avg(abs(outcome - baseline)) as baseline_mae,
        avg(cast(baseline = outcome as int)) as baseline_exact,
        avg(cast(abs(baseline - outcome) <= 1 as int)) as baseline_within_one
    from judged
    group by sample_id
),

{% set classes = {'prediction': 'predicted_class', 'outcome': 'actual_class'} %}
figures as materialized (
    select
        slices.*,
        errors.* exclude (sample_id),
        ranks.* exclude (sample_id, observations),
        hits.* exclude (sample_id),
        general.gauc,
        general.gauc_std_error,
        classes.multiclass_auc,
        case
            when hits.baseline_rmse > 1e-12 then 1 - power(errors.rmse / hits.baseline_rmse, 2)
        end as r2_against_baseline
    from {{ creditmart.sampled_slices(
        ref('work__validation_slices'), "task != 'pd' and dimension = 'all'") }} as slices
    inner join hits on slices.sample_id = hits.sample_id
    inner join {{ creditmart.prediction_errors('judged', by) }} as errors
        on slices.sample_id = errors.sample_id
    inner join {{ creditmart.rank_correlations('judged', by) }} as ranks
        on slices.sample_id = ranks.sample_id
    inner join {{ creditmart.generalised_auc('judged', by, **classes) }} as general
        on slices.sample_id = general.sample_id
    left join {{ creditmart.multiclass_auc('ratings', by, **classes) }} as classes
        on slices.sample_id = classes.sample_id
),

listed as (
    select
        *,
        unnest([
            {% for metric, task, reason in metrics %}
            struct_pack(
                metric := '{{ metric }}',
                value := {{ metric }},
                only_task := {{ creditmart.text(task) }},
                reason := {{ creditmart.text(reason) }}
            ),
            {% endfor %}
        ], recursive := true)
    from figures
),

-- The formula's error is 0 for a handful of records that happen to agree, which is no certainty.
measured as (
    select
        {{ creditmart.column_list(creditmart.slice_keys(['dimension', 'segment'])) }},
        'gauc' as measure,
        gauc as value,
        case when observations >= 10 then gauc_std_error end as std_error
    from figures
),

tested as (
    select *
    from {{ creditmart.against_development('measured') }}
)

select
    {{ creditmart.column_list(creditmart.slice_keys(), 'listed') }},
    listed.metric,
    listed.value,
    listed.observations,
    case listed.metric
        when 'intercept' then listed.intercept_std_error
        when 'slope' then listed.slope_std_error
        when 'gauc' then listed.gauc_std_error
    end as std_error,
    tested.development_value,
    tested.development_source,
    case listed.metric
        when 'intercept' then listed.intercept_p_value
        when 'slope' then listed.slope_p_value
        else tested.p_value
    end as p_value,
    tested.ecb_p_value,
    case when tested.std_error is not null then tested.light end as light,
    case
        when listed.value is null then listed.reason
        when listed.metric in ('intercept', 'slope') and listed.slope_std_error is null
            then 'The line leaves no residual variation to test it with.'
        when listed.metric = 'gauc' and tested.std_error is null
            then 'Fewer than ten records are not judged.'
        else tested.development_note
    end as note,
    tested.development_std_error
from listed
left join tested
    on
        {{ creditmart.same_keys(creditmart.slice_keys(), 'listed', 'tested') }}
        and listed.metric = tested.measure
where coalesce(listed.only_task = listed.task, true)
order by listed.model, listed.version, listed.split, listed.as_of nulls first, listed.metric
