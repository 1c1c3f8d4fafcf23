-- One row per version, split, date, independence, feature and bin that holds a record.
-- depends_on: {{ ref('marts__scores') }}
-- depends_on: {{ ref('registry__undated_records') }}
{% for target in creditmart.sample_targets() %}
-- depends_on: {{ ref('samples__' ~ target) }}
{% endfor %}

select * from {{ creditmart.inline_table([], {
    'model': 'string', 'version': 'int', 'split': 'string', 'as_of': 'date',
    'is_independent': 'boolean', 'feature': 'string', 'is_prediction': 'boolean',
    'bin_index': 'int', 'observations': 'bigint', 'weight': 'double', 'outcome_weight': 'double',
    'outcome_sum': 'double'
}) }}
{% for plan in creditmart.applied_plans(ref('scoring__plans')) %}
{% set features = fromjson(plan.feature_bins_sql) %}
{% set scores %}(select * from {{ ref('marts__scores') }} where {{ creditmart.is_version(plan) }}){% endset %}
{% set deciles = [{'feature': 'prediction', 'bins': 100, 'sql': plan.prediction_bin_sql}] %}
union all
select * from ({{ creditmart.bin_counts(plan, scores, deciles, true) }})
{% if features %}
union all
select * from ({{ creditmart.bin_counts(
    plan, creditmart.planned_records(plan, ref('samples__' ~ plan.target)), features, false) }})
{% endif %}
{% endfor %}
