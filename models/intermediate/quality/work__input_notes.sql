-- One row per thing to know about how the inputs were read, and what is wrong in them.
with findings as (
    select
        detail ->> 'level' as level,
        input as subject,
        detail ->> 'message' as message
    from {{ ref('work__load_log') }}
    where entry = 'remark'
    union all
    select
        'warning' as level,
        input as subject,
        note as message
    from {{ ref('marts__data_quality') }}
    where check_name in ('rejected_rows', 'duplicate_rows') and rows_failed > 0
    union all
    select
        'warning' as level,
        input as subject,
        format(
            '{}: {}{}',
            min(column_name),
            arg_min(note, column_name),
            case
                when count(*) > 1
                    then format(' Likewise {} more; see marts.data_quality.', count(*) - 1)
                else ''
            end
        ) as message
    from {{ ref('marts__data_quality') }}
    -- The models' own notes speak of their training ranges.
    where
        light = 'red'
        and check_name not in ('rejected_rows', 'duplicate_rows', 'outside_training_range')
    group by input, check_name
    union all
    select
        'warning' as level,
        'performance' as subject,
        format(
            '{} date(s) stand out in marts.tape_totals, from {}: {}',
            count(*), min(as_of), arg_min(note, as_of)
        ) as message
    from {{ ref('marts__tape_totals') }}
    where light = 'red'
    having count(*) > 0
)

select
    'inputs' as area,
    level,
    subject,
    message
from findings
