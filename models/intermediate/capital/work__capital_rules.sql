-- One row per regime, approach and kind of exposure, with each parameter that holds for it.
{% set bank_grade = creditmart.setting('capital.unrated_bank_grade') | lower %}
{% set parameters = [
    'rwa_per_capital', 'standardised_ccf', 'foundation_ccf', 'ead_floor_share',
    'unrated_weight', 'unrated_income_weight', 'sme_weight',
    'commercial_property_weight', 'commercial_property_ltv',
    'defaulted_weight', 'defaulted_income_weight', 'provisioned_weight', 'provisioned_share',
    'confidence', 'scaling_factor',
    'min_correlation', 'max_correlation', 'correlation_decay', 'correlation_multiplier',
    'sme_reduction', 'min_sme_turnover', 'max_sme_turnover',
    'maturity_intercept', 'maturity_slope', 'standard_maturity', 'min_maturity', 'max_maturity',
    'pd_floor', 'lgd_floor', 'secured_lgd_floor',
    'senior_lgd', 'subordinated_lgd', 'secured_lgd', 'secures_subordinated',
    'haircut', 'full_cover', 'min_cover', 'allows_advanced', 'max_advanced_turnover',
    'allows_own_ccf', 'own_ccf_needs_revolving', 'large_bank_multiplier', 'large_bank_assets',
] %}

with classes (exposure_class, is_retail) as (
    values
    ('corporate', false), ('financial', false), ('hvcre', false), ('bank', false),
    ('sovereign', false), ('mortgage', true), ('revolving', true), ('other_retail', true)
),

collateral_types (collateral_type) as (
    values ('none'), ('financial'), ('receivables'), ('property'), ('other')
),

kinds as (
    select
        commitments.regime,
        exposure_class,
        is_retail,
        collateral_type,
        commitments.applies_to as commitment_type,
        -- From the most specific to the least.
        [
            exposure_class || {{ creditmart.text('_grade_' ~ bank_grade) }},
            exposure_class,
            collateral_type || '_collateral',
            commitments.applies_to,
            case when is_retail then 'retail' else 'wholesale' end,
            'all'
        ] as scopes
    from classes
    cross join collateral_types
    cross join {{ ref('policy__capital_parameters') }} as commitments
    where commitments.parameter = 'standardised_ccf'
),

chosen as (
    select
        kinds.* exclude (scopes),
        parameter,
        arg_min(value, list_position(scopes, applies_to)) as value
    from kinds
    inner join {{ ref('policy__capital_parameters') }} as parameters
        on kinds.regime = parameters.regime and list_contains(scopes, applies_to)
    group by all
),

by_kind as (
    select
        regime,
        exposure_class,
        collateral_type,
        commitment_type,
        is_retail,
        {{ creditmart.parameter_columns(parameters) }}
    from chosen
    group by all
)

select
    approach,
    by_kind.*,
    {{ creditmart.normal_inv('confidence') }} as confidence_factor
from by_kind
cross join (values ('standardised'), ('foundation'), ('advanced')) as approaches (approach)
where
    approach = 'standardised'
    or (confidence is not null and (approach = 'advanced' or not is_retail))
