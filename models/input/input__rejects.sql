-- One row per row that was set aside.
select
    input,
    detail ->> 'file' as file,
    cast(detail ->> 'row_number' as bigint) as row_number,
    detail ->> 'column_name' as column_name,
    detail ->> 'value' as value,
    detail ->> 'reason' as reason
from {{ ref('work__load_log') }}
where entry = 'reject'
order by input, file, row_number
