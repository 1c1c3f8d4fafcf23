-- One row per build and input. Rows are only ever added.
-- depends_on: {{ ref('registry__runs') }}
{{ config(materialized='incremental', incremental_strategy='append', full_refresh=false) }}

select
    '{{ creditmart.run_id() }}' as run_id,
    counts.input,
    counts.rows_read,
    counts.rows_loaded,
    counts.rows_rejected,
    counts.rows_duplicate,
    fingerprints.fingerprint
from {{ ref('marts__reconciliation') }} as counts
inner join {{ ref('work__input_fingerprints') }} as fingerprints
    on counts.input = fingerprints.input
