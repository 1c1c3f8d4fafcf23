-- One row per model version, split, date and feature.
select
    model,
    version,
    split,
    as_of,
    feature,
    observations,
    baseline_observations,
    psi,
    points_shift,
    p_value,
    light,
    note
from {{ creditmart.psi(
    ref('work__stability_counts'), ['model', 'version', 'split', 'as_of', 'feature'], points='points',
    expected_weight='expected_weight', actual_weight='actual_weight') }}
order by model, version, split, as_of nulls first, feature
