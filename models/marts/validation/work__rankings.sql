-- One row per sample of a PD model's records with outcomes.
select *
from {{ creditmart.auc(
    creditmart.ranked_records("task = 'pd'"), ['sample_id'], weight='weight', records='records') }}
