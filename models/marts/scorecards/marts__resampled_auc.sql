-- One row per version that asked for `resampled_auc`, and method.
select *
from {{ creditmart.version_table(ref('scoring__tables'), 'resampled_auc', {
    'method': 'varchar', 'resamples': 'integer', 'auc': 'double', 'auc_deviation': 'double',
    'note': 'varchar'
}) }}
