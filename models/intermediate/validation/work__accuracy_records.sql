-- One row per record of a loss or rating model with an outcome, and sample that holds it.
with validated as (
    select *
    from {{ creditmart.validated_records(
        ref('marts__scores'), ref('work__grade_history'), ref('work__score_profiles')) }}
)

select
    sample_id,
    model,
    version,
    prediction,
    outcome
from {{ creditmart.sampled_records(
    'validated', ref('work__validation_slices'), "task != 'pd' and dimension = 'all'") }}
