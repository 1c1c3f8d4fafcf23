-- One row per pair of PD models and split in which they share records with outcomes.
{% set is_frequency = creditmart.weights_are_counts(ref('work__score_profiles')) %}
{% set weighted = {'records' if is_frequency else 'weight': 'weight'} %}

with shared as (
    select * from {{ ref('work__paired_scores') }}
    where is_pd
)

select * from {{ creditmart.pd_differences('shared', ['pair_id', 'split'], **weighted) }}
