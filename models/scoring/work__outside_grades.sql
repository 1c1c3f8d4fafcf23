-- One row per outside model, target and grade that it brought; a null grade for the other records.
select
    model,
    target,
    grade,
    median(case when grade is not null then prediction end) as median_prediction,
    coalesce(bool_or(split = 'train'), false) as has_train,
    min(as_of) as first_date
from {{ ref('input__predictions') }}
group by model, target, grade
