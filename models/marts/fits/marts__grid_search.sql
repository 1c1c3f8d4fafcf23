-- One row per version, segment and point of the grid that was tried.
{% set stored = {
    'segment': 'varchar', 'point': 'integer', 'options': 'varchar', 'metric': 'varchar',
    'value': 'double', 'std_error': 'double', 'folds': 'integer', 'point_rank': 'integer',
    'is_best': 'boolean', 'note': 'varchar',
} %}

select
    model,
    version,
    coalesce(segment, 'all') as segment,
    point,
    options,
    metric,
    value,
    std_error,
    folds,
    point_rank,
    is_best,
    note
from {{ creditmart.version_table(ref('scoring__tables'), 'grid_search', stored) }}
