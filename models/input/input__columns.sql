-- One row per column that was brought.
{% set fields = {
    'column_name': 'string', 'source_name': 'string', 'role': 'string', 'kind': 'string',
    'source_key': 'string'
} %}

select
    input,
    column_name,
    source_name,
    role,
    kind,
    source_key
from {{ creditmart.load_log('column', fields) }}
