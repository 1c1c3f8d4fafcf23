-- One row per sample of a PD model's records with outcomes.
{% set records %}
(
    select
        {{ creditmart.star_except('prediction') }},
        coalesce(history_rank, prediction) as prediction
    from {{ creditmart.sampled_records(
        creditmart.validated_records(
            ref('marts__scores'), ref('work__grade_history'), ref('work__score_profiles')),
        ref('work__validation_slices'), "task = 'pd'") }}
)
{% endset %}

select *
from {{ creditmart.auc(
    creditmart.merged_between_defaults(records, 'sample_id'),
    ['sample_id'], weight='weight', records='records') }}
