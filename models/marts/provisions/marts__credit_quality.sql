-- One row per date, class, grade and way of measuring the loss.
with exposures as (
    select
        provisions.*,
        case
            when stage is null then 'lifetime'
            when is_impaired_at_origination then 'impaired_at_origination'
            when stage_reason = 'provision_matrix' then 'provision_matrix'
            else concat('stage_', stage)
        end as category,
        coalesce(grade, 'PD ' || bands.pd_band || '%', 'missing') as known_grade
    from {{ ref('marts__provisions') }} as provisions
    left join {{ ref('policy__cr6_bands') }} as bands
        on provisions.pd >= bands.pd_low and provisions.pd < bands.pd_high
)

select
    as_of,
    exposure_class,
    known_grade as grade,
    category,
    count(*) as exposures,
    sum(drawn) as gross_amount,
    sum(undrawn) as undrawn,
    sum(ecl) as ecl,
    min(pd) as pd_low,
    max(pd) as pd_high
from exposures
group by as_of, exposure_class, known_grade, category
