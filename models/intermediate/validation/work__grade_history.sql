-- One row per model, grade and period of `grade_history`, as validation reads it.
-- depends_on: {{ ref('input__columns') }}
select
    -- A name that a scored model also has stays with that model.
    if(
        history.model in (select models.model from {{ ref('scoring__models') }} as models),
        history.model || ' (grade_history)',
        history.model
    ) as model,
    history.as_of,
    history.grade,
    scales.grade_rank,
    scales.ordered_by,
    history.pd,
    history.obligors,
    history.defaults
    {{ creditmart.segments_from({'grade_history': 'history'}) }}
from {{ ref('input__grade_history') }} as history
left join {{ ref('work__input_scales') }} as scales
    on
        history.model = scales.model
        and history.grade = scales.grade
        and scales.origin = 'grade_history'
