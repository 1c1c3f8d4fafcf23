-- One row per sample of a PD model's records with outcomes.
{% set records = creditmart.ranked_records("task = 'pd'") %}

select *
from {{ creditmart.auc(
    creditmart.merged_between_defaults(records, 'sample_id'),
    ['sample_id'], weight='weight', records='records') }}
