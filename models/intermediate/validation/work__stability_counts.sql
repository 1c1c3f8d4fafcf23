-- One row per model version, split, date, feature and bin, empty bins included.
{% set is_frequency = creditmart.weights_are_counts(ref('work__score_profiles')) %}
{% set counted = 'weight' if is_frequency else 'observations' %}
{% set slice = creditmart.slice_keys() %}
{% set bin = ['model', 'version', 'feature', 'bin_index'] %}
-- `prediction` and `grade` name the model's output, so a feature of either name is marked.
{% set feature %}
if(not is_prediction and feature in ('prediction', 'grade'), feature || ' (feature)', feature)
{% endset %}

with models as (
    select * from {{ ref('work__validated_models') }}
),

-- Our loss models store no classes, and the classes of any loss model only repeat its deciles.
grades as (
    select grades.*
    from {{ ref('work__validated_grades') }} as grades
    inner join models on grades.model = models.model and grades.version = models.version
    where models.task != 'loss' or models.has_own_grades
),

counts as materialized (
    select
        model,
        version,
        split,
        last_day(as_of) as as_of,
        is_independent,
        {{ feature }} as feature,
        bin_index,
        cast({{ counted }} as double) as records,
        weight
    from {{ ref('scoring__bin_counts') }}
    union all
    select
        {{ creditmart.column_list(slice, 'sums') }},
        sums.is_independent,
        'grade',
        grades.grade_rank - 1,
        sums.scored,
        sums.scored_weight
    from {{ ref('work__validation_sums') }} as sums
    inner join grades on {{ creditmart.same_keys(['model', 'version', 'grade'], 'sums', 'grades') }}
    union all
    select
        {{ creditmart.column_list(slice, 'sums') }},
        sums.is_independent,
        'prediction',
        coalesce(sums.decile, 0),
        sums.scored,
        sums.scored_weight
    from {{ ref('work__validation_sums') }} as sums
    inner join models on sums.model = models.model and sums.version = models.version
    where models.version = 0 and not models.is_history
),

deciles as (
    select
        model,
        version,
        list_concat(['-inf'], list_transform(edges, lambda edge: concat(edge)), ['inf']) as bounds,
        unnest(range(len(bounds) - 1)) as bin_index
    from models
    where version = 0 and not is_history
),

training_bins as (
    select * replace ({{ feature }} as feature)
    from {{ ref('scoring__training_bins') }}
),

bins as (
    select
        {{ creditmart.column_list(bin) }},
        bin,
        points
    from training_bins
    union all
    select
        model,
        version,
        'grade',
        grade_rank - 1,
        grade,
        null
    from grades
    union all
    select
        model,
        version,
        'prediction',
        bin_index,
        concat('[', bounds[bin_index + 1], ', ', bounds[bin_index + 2], ')'),
        null
    from deciles
),

baseline_counts as (
    select
        {{ creditmart.column_list(bin) }},
        cast({{ counted }} as double) as records,
        weight
    from training_bins
    union all
    select
        model,
        version,
        'grade',
        grade_rank - 1,
        {{ counted }} as records,
        weight
    from {{ creditmart.graded_training_cells(
        ref('scoring__training_predictions'), ref('scoring__models'), ref('marts__master_scale')
    ) }}
    union all
    select
        {{ creditmart.column_list(bin, 'counts') }},
        counts.records,
        counts.weight
    from counts
    inner join models on counts.model = models.model and counts.version = models.version
    where
        models.version = 0
        and if(models.has_train, counts.split = 'train', counts.as_of = models.first_date)
),

baselines as (
    select
        {{ creditmart.column_list(bin) }},
        sum(records) as records,
        sum(weight) as weight
    from baseline_counts
    group by all
),

actuals as materialized (
    select
        {{ creditmart.column_list(slice) }},
        feature,
        bin_index,
        sum(records) as records,
        sum(weight) as weight
    from {{ creditmart.by_slice('counts') }}
    group by all
),

slices as (
    select distinct
        {{ creditmart.column_list(slice) }},
        feature
    from actuals
)

select
    slices.*,
    cast(bins.bin_index as int) as bin_index,
    bins.bin,
    bins.points,
    coalesce(baselines.records, 0) as expected,
    coalesce(baselines.weight, 0) as expected_weight,
    coalesce(actuals.records, 0) as actual,
    coalesce(actuals.weight, 0) as actual_weight
from slices
inner join bins on {{ creditmart.same_keys(['model', 'version', 'feature'], 'slices', 'bins') }}
left join baselines on {{ creditmart.same_keys(bin, 'bins', 'baselines') }}
left join actuals
    on
        {{ creditmart.same_keys(slice + ['feature'], 'slices', 'actuals') }}
        and bins.bin_index = actuals.bin_index
