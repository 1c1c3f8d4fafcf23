-- One row per version, segment, feature and statistic.
{% set stored = {
    'segment': 'varchar', 'feature': 'varchar', 'statistic': 'varchar', 'value': 'double',
    'degrees_of_freedom': 'integer', 'p_value': 'double', 'note': 'varchar',
} %}

select
    model,
    version,
    coalesce(segment, 'all') as segment,
    feature,
    statistic,
    value,
    degrees_of_freedom,
    p_value,
    coalesce(note, case when value is null then 'It has no finite value for this fit.' end) as note
from {{ creditmart.version_table(ref('scoring__tables'), 'fit_statistics', stored) }}
