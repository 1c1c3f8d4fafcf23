-- One row per PD model version, split, date and segment with outcomes.
{% set slice = creditmart.slice_keys(['dimension', 'segment']) %}
{% set weighted = {'weight': 'weight', 'records': 'records'} %}
{% set is_frequency = creditmart.weights_are_counts(ref('work__score_profiles')) %}
{% set counted = 'cells.weight' if is_frequency else 'cells.observations' %}

with sums as materialized (
    select *
    from {{ creditmart.by_slice_and_segment(ref('work__validation_sums')) }}
    where task = 'pd' and observations > 0
),

by_prediction as materialized (
    select
        slices.*,
        found.* exclude (sample_id)
    from {{ ref('work__rankings') }} as found
    inner join {{ creditmart.sampled_slices(ref('work__validation_slices')) }} as slices
        on found.sample_id = slices.sample_id
),

grade_classes as (
    select
        *,
        unnest([
            { 'measure': 'grade', 'label': grade },
            { 'measure': 'final_grade', 'label': coalesce(final_grade, grade) }
        ], recursive := true)
    from sums
),

-- Each group becomes its defaults and its other records, with their own mean weights.
graded_records as (
    select
        {{ creditmart.column_list(slice, 'classes') }},
        classes.measure,
        grades.grade_rank as prediction,
        unnest([1, 0]) as outcome,
        unnest([classes.outcome_sum, classes.weight - classes.outcome_sum]) as total_weight,
        unnest([classes.defaults, classes.observations - classes.defaults]) as records
    from grade_classes as classes
    left join {{ ref('work__validated_grades') }} as grades
        on
            classes.model = grades.model
            and classes.version = grades.version
            and classes.label = grades.grade
    -- An AUC of only those records whose grade has a place would pass for that of them all.
    qualify
        bool_and(grades.ordered_by is not null)
            over (partition by {{ creditmart.column_list(slice, 'classes') }}, classes.measure)
),

measured as materialized (
    select
        {{ creditmart.column_list(slice) }},
        'prediction' as measure,
        auc as value,
        auc_std_error as std_error
    from by_prediction
    union all
    select
        {{ creditmart.column_list(slice) }},
        measure,
        auc,
        auc_std_error
    from {{ creditmart.auc(
        'graded_records', slice + ['measure'], weight='total_weight / records', records='records') }}
),

training_counts as (
    select
        model,
        version,
        unnest(['prediction', 'grade']) as measure,
        unnest([prediction, grade_rank]) as prediction,
        weight / {{ counted }} as weight,
        {{ counted }} as obligors,
        {{ counted }} * outcome as defaults
    from {{ creditmart.graded_training_cells(
        ref('scoring__training_predictions'), ref('scoring__models'), ref('marts__master_scale')
    ) }} as cells
    where (model, version) in (select (model, version) from by_prediction)
),

stored as (
    select
        *,
        auc as value,
        auc_std_error as std_error
    from {{ creditmart.auc(
        creditmart.counts_as_records('training_counts'), ['model', 'version', 'measure'], **weighted) }}
),

judged as materialized (
    select * from {{ creditmart.against_development('measured', 'stored') }}
),

overridden as (
    select distinct
        model,
        version
    from sums
    where final_grade is not null
)

select
    {{ creditmart.column_list(slice, 'found') }},
    found.observations,
    found.defaults,
    found.auc,
    found.auc_low,
    found.auc_high,
    found.auc_std_error,
    found.gini,
    found.ks,
    separation.brier,
    separation.divergence,
    found.lift,
    judged.development_value as development_auc,
    judged.development_source,
    judged.p_value,
    judged.light,
    graded.value as grade_auc,
    graded.ecb_p_value,
    case when overridden.model is not null then final.value end as final_grade_auc,
    {{ creditmart.joined_notes([
        'found.note', 'if(found.note is null or separation.brier is null, separation.note, null)',
        'judged.development_note']) }} as note,
    judged.development_std_error
from by_prediction as found
inner join {{ creditmart.separation_from_sums('sums', slice) }} as separation
    on {{ creditmart.same_keys(slice, 'found', 'separation') }}
inner join judged
    on {{ creditmart.same_keys(slice, 'found', 'judged') }} and judged.measure = 'prediction'
left join judged as graded
    on {{ creditmart.same_keys(slice, 'found', 'graded') }} and graded.measure = 'grade'
left join judged as final
    on {{ creditmart.same_keys(slice, 'found', 'final') }} and final.measure = 'final_grade'
left join overridden on found.model = overridden.model and found.version = overridden.version
