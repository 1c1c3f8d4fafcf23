{# How the validation marts feed the macros. A slice is the records behind one row of a mart:
   one split or all, at one date or pooled over dates. #}

{% macro slice_keys(more=[]) %}
    {{ return(['model', 'version', 'split', 'as_of'] + more) }}
{% endmacro %}

{# A user's grade called `all` must not pass for the total. #}
{% macro grade_label(grade) -%}
    if({{ grade }} = 'all', '"all"', {{ grade }})
{%- endmacro %}

{# Whether a weight of 3 is three records. Under `auto` it is, unless `work.score_profiles` has weights
   that cannot be counts. #}
{% macro weights_are_counts(profiles) %}
    {% set doubts = creditmart.rows('select model from ' ~ profiles ~ ' where has_odd_weights') %}
    {% set meaning = creditmart.setting('validation.weights') %}
    {{ return(meaning == 'frequency' or (meaning == 'auto' and not doubts)) }}
{% endmacro %}

{# `marts.scores` and `work.grade_history` as one subquery, in the shape of `as_records`. It is no
   model because it would store every score again. Ratings fall on any day, and are validated by
   month like the rest. A grade history is ranked by its grades, which it has even without PDs. #}
{% macro validated_records(scores, history, profiles) -%}
    {%- set is_frequency = creditmart.weights_are_counts(profiles) -%}
    (
        select
            model, version, split, last_day(as_of) as as_of, is_independent, prediction, outcome,
            cast(null as int) as history_rank,
            {{ creditmart.grade_label('grade') }} as grade,
            {{ creditmart.grade_label('final_grade') }} as final_grade,
            -- This takes a sample that was drawn by outcome back to the population, which live records are.
            case
                when split = 'live' or outcome is null then 1e0
                {%- for version in creditmart.rows('select * from ' ~ profiles ~ ' where bad_weight is not null order by model, version') %}
                when {{ creditmart.is_version(version) }}
                    then if(outcome = 1, {{ creditmart.number(version.bad_weight) }}, {{ creditmart.number(version.good_weight) }})
                {%- endfor %}
                else 1e0
            end as correction,
            {{ 'correction' if is_frequency else 'correction * scores.weight' }} as weight,
            {{ 'scores.weight' if is_frequency else '1e0' }} as records
            {{ creditmart.segment_columns() }}
        from {{ scores }} as scores
        union all
        select
            model, 0, 'live', as_of, true, pd, outcome, grade_rank, {{ creditmart.grade_label('grade') }}, null, 1, 1, records
            {{ creditmart.segment_columns() }}
        from {{ creditmart.counts_as_records(history) }} as history
    )
{%- endmacro %}

{# Each row of a small table once per slice that it belongs to. Horizons overlap from one date to
   the next, so only independent records are pooled. #}
{% macro by_slice(relation) -%}
    (
        select
            {{ creditmart.star_except('split, as_of, pools_splits, pools_dates') }},
            if(pools_splits, 'all', split) as split,
            if(pools_dates, null, as_of) as as_of
        from {{ relation }}
        cross join (values (false), (true)) as splits (pools_splits)
        cross join (values (false), (true)) as dates (pools_dates)
        where if(pools_dates, is_independent, as_of is not null)
    )
{%- endmacro %}

{# The same, by segment too. A segment at one date is not also cut by split. #}
{% macro by_slice_and_segment(relation) -%}
    (
        select * from {{ creditmart.by_segment(creditmart.by_slice(relation)) }}
        where (dimension = 'all' and segment = 'all') or as_of is null or split = 'all'
    )
{%- endmacro %}

{# The records with an outcome, once per `sample_id` of the slices that `where` picks. Slices
   that hold the same records share an id, so those records are sorted only once. #}
{% macro sampled_records(records, slices, where) -%}
    (
        select slices.sample_id, scored.*
        from {{ records }} as scored
        inner join (select * from {{ slices }} where is_first and {{ where }}) as slices
            on scored.split = slices.record_split
            and scored.as_of is not distinct from slices.record_as_of
            and {{ creditmart.same_keys(['model', 'version', 'is_independent'] + creditmart.segment_names(), 'scored', 'slices') }}
        where scored.outcome is not null
    )
{%- endmacro %}

{# One row per slice with outcomes, and the `sample_id` that its results are found under. #}
{% macro sampled_slices(slices, where='true') -%}
    (
        select distinct model, version, task, split, as_of, dimension, segment, sample_id
        from {{ slices }}
        where {{ where }}
    )
{%- endmacro %}

{# Our versions' stored training predictions, each cell with its grade's rank. #}
{% macro graded_training_cells(cells, models, scale) -%}
    (
        select
            cells.*,
            if(versions.task = 'rating', cast(round(cells.prediction) as int), scale.grade_rank) as grade_rank
        from {{ cells }} as cells
        inner join {{ models }} as versions using (model, version)
        left join {{ scale }} as scale
            on cells.model = scale.model and cells.version = scale.version
            and least({{ creditmart.pd_over('cells.prediction', 'versions.horizon_months', 12) }}, 1) >= scale.pd_low
            and ({{ creditmart.pd_over('cells.prediction', 'versions.horizon_months', 12) }} < scale.pd_high or scale.pd_high >= 1)
        where versions.task != 'loss'
    )
{%- endmacro %}

{# `measured` (a slice, a `measure`, its `value` and `std_error`) beside its development value:
   the setting's, else the test split's, else that of `stored` training rows, else the train split's. #}
{% macro against_development(measured, stored=none) -%}
    {%- set stated = [] -%}
    {%- for model, value in creditmart.setting('validation.development_auc').items() -%}
        {%- do stated.append({'model': model, 'value': value}) -%}
    {%- endfor -%}
    {%- set shared = ['model', 'version', 'measure', 'dimension', 'segment'] -%}
    (
        with candidates as (
            select {{ creditmart.key_columns(shared) }} value, std_error, split as source, if(split = 'test', 2, 4) as choice
            from {{ measured }}
            where as_of is null and split in ('test', 'train')
            union all
            select distinct {{ creditmart.key_columns(shared) }} stated.value, 0, 'settings', 1
            from {{ measured }}
            inner join {{ creditmart.inline_table(stated, {'model': 'string', 'value': 'double'}) }} as stated using (model)
            where dimension = 'all'
            {%- if stored %}
            union all
            select model, version, measure, 'all', 'all', value, std_error, 'train', 3 from {{ stored }}
            {%- endif %}
        ),

        development as (
            select * from candidates
            where std_error is not null
            qualify choice = min(choice) over ({{ creditmart.partition_by(shared) }})
        ),

        compared as (
            select
                slice.*,
                development.value as development_value,
                development.std_error as development_std_error,
                development.source as development_source,
                coalesce(slice.as_of is null and slice.split = development.source, false) as is_development,
                case when not is_development then development.value - slice.value end as fall,
                sqrt(power(slice.std_error, 2) + power(development.std_error, 2)) as fall_std_error
            from {{ measured }} as slice
            left join development using ({{ shared | join(', ') }})
        )

        select
            *,
            {{ creditmart.auc_fall_p_value() }} as p_value,
            case when std_error > 1e-7 then {{ creditmart.sql_function('normal_cdf') }}(-fall / std_error) end as ecb_p_value,
            if(
                fall is null, {{ creditmart.auc_level_light("measure = 'gauc'") }}, {{ creditmart.auc_fall_light() }}
            ) as light,
            case
                when value is null then null
                when development_value is null then 'There is no development value, so the light goes by the level.'
                when is_development then 'This is the development sample, so the light goes by the level.'
                when p_value is null then 'There is no standard error to test the change with.'
                when development_source = 'train' then 'The development value is in-sample, and so may be too high.'
            end as development_note
        from compared
    )
{%- endmacro %}
