-- One row per version, segment and term.
{% set stored = {
    'segment': 'varchar', 'term': 'varchar', 'estimate': 'double', 'std_error': 'double',
    'statistic': 'double', 'p_value': 'double', 'odds_ratio': 'double',
    'marginal_effect': 'double', 'note': 'varchar',
} %}

select
    model,
    version,
    coalesce(segment, 'all') as segment,
    term,
    estimate,
    std_error,
    statistic,
    p_value,
    odds_ratio,
    marginal_effect,
    note
from {{ creditmart.version_table(ref('scoring__tables'), 'coefficients', stored) }}
