-- One row per behaviour version, event and term. Rows are only ever added.
{{ config(materialized='incremental', incremental_strategy='append', full_refresh=false) }}

with champion as (
    select
        model,
        version,
        horizon_months
    from {{ ref('scoring__models') }}
    where target = 'behaviour' and is_champion
)

select
    champion.model,
    champion.version,
    fits.event,
    fits.term,
    fits.estimate,
    fits.last_year,
    fits.loan_years,
    fits.events,
    tape.last_date as fitted_through
from {{ ref('work__hazard_fits') }} as fits
cross join champion
cross join {{ ref('core__tape') }} as tape
{% if is_incremental() %}
where
    not exists (
        select 1 from {{ this }} as stored
        where
            stored.model = champion.model
            and stored.version = champion.version
            and stored.event = fits.event
    )
{% endif %}
