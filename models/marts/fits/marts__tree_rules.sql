-- One row per version, segment and leaf of a single decision tree.
{% set stored = {
    'segment': 'varchar', 'rule': 'varchar', 'share': 'double', 'observed': 'double',
    'prediction': 'double',
} %}

select
    model,
    version,
    coalesce(segment, 'all') as segment,
    rule,
    share,
    observed,
    prediction
from {{ creditmart.version_table(ref('scoring__tables'), 'tree_rules', stored) }}
