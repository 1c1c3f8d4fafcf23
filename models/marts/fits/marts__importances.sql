-- One row per version and feature in use.
{% set stored = {
    'feature': 'varchar', 'metric': 'varchar', 'observations': 'bigint',
    'importance': 'double', 'std_error': 'double',
} %}

with gains as (
    select
        *,
        greatest(importance, 0) as gain,
        sum(greatest(importance, 0)) over (partition by model, version) as total_gain
    from {{ creditmart.version_table(ref('scoring__tables'), 'importances', stored) }}
)

select
    model,
    version,
    feature,
    rank() over (partition by model, version order by importance desc) as importance_rank,
    metric,
    importance,
    std_error,
    gain / nullif(total_gain, 0) as share,
    observations,
    case when total_gain = 0 then 'Shuffling no feature makes the predictions worse.' end as note
from gains
