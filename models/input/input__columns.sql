-- One row per input and column of its source.
select
    input,
    detail ->> 'column_name' as column_name,
    detail ->> 'source_name' as source_name,
    detail ->> 'role' as role,
    detail ->> 'kind' as kind,
    detail ->> 'source_key' as source_key
from {{ ref('work__load_log') }}
where entry = 'column'
