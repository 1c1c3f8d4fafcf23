-- One row per version and cell of its training predictions.
select *
from {{ creditmart.version_table(ref('scoring__tables'), 'training_predictions', {
    'cell': 'integer', 'low': 'double', 'high': 'double', 'observations': 'bigint',
    'weight': 'double', 'prediction': 'double', 'outcome': 'double'
}) }}
