-- One row per version and key of an undated record that its fit saw.
-- Without dates, only this tells next month's records from those that trained the version.
{{ config(materialized='incremental', incremental_strategy='append', full_refresh=false) }}

with undated as (
    {% for target in creditmart.sample_targets() if target != 'behaviour' %}
    select
        '{{ target }}' as target,
        split_key
    from {{ ref('samples__' ~ target) }}
    where as_of is null and given_split is null and outcome is not null
    {% if not loop.last %}
    union
    {% endif %}
    {% endfor %}
)

select
    new_fits.model,
    new_fits.version,
    undated.split_key
from {{ ref('work__new_fits') }} as new_fits
inner join undated on new_fits.target = undated.target
where
    new_fits.status = 'fitted'
    {% if is_incremental() %}
    and not exists (
        select 1 from {{ this }} as stored
        where stored.model = new_fits.model and stored.version = new_fits.version
    )
    {% endif %}
