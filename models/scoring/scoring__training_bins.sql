-- One row per version, feature and bin.
select *
from {{ creditmart.version_table(ref('scoring__tables'), 'training_bins', {
    'feature': 'varchar', 'is_prediction': 'boolean', 'bin_index': 'integer', 'bin': 'varchar',
    'observations': 'bigint', 'weight': 'double', 'points': 'double'
}) }}
