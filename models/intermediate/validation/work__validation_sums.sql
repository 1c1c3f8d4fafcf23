-- One row per version and group of records that no validation mart tells apart.
{% set edges = creditmart.loss_class_edges() %}
{% set labels = [] %}
{% for low, high in zip(edges, edges[1:] + ['inf']) %}
{% do labels.append(creditmart.text('[' ~ low ~ ', ' ~ high ~ ')')) %}
{% endfor %}
{% set by = creditmart.slice_keys(
    ['target', 'task', 'is_independent', 'grade', 'final_grade', 'decile'] + creditmart.segment_names()) %}

with validated as (
    select *
    from {{ creditmart.validated_records(
        ref('marts__scores'), ref('work__grade_history'), ref('work__score_profiles')) }}
),

labelled as (
    select
        {{ creditmart.star_except('grade', of='scored') }},
        models.target,
        models.task,
        case
            when scored.grade is not null then scored.grade
            when models.has_own_grades then 'missing'
            when models.pools is not null
                then {{ creditmart.as_text('round(scored.prediction, 6)') }}
            else {{ creditmart.loss_class('scored.prediction', labels) }}
        end as grade,
        case
            when models.edges is not null
                then cast({{ creditmart.count_up_to('models.edges', 'scored.prediction') }} as int)
        end as decile
    from validated as scored
    inner join {{ ref('work__validated_models') }} as models
        on scored.model = models.model and scored.version = models.version
)

select *
from {{ creditmart.prediction_sums(
    'labelled', by, weight='weight', records='records', correction='correction') }}
