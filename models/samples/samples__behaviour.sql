-- One row per open, performing loan period.
-- depends_on: {{ ref('input__performance') }}
{% set from_history = creditmart.history_features() %}
{% set from_terms = creditmart.term_features() %}
{% set features = {} %}
{% for name, (is_available, value) in from_history.items() if is_available %}
{% do features.update({name: 'cast(' ~ value ~ ' as double)'}) %}
{% endfor %}
{% for name, (is_available, value) in from_terms.items() if is_available %}
{% do features.update({name: value}) %}
{% endfor %}
{% set reserved = from_history | list + from_terms | list %}
{% set derived = features | length %}
{% do creditmart.add_input_features(features, 'performance', 'tape', reserved) %}
{% set has_tape_features = features | length > derived %}
{% do creditmart.add_input_features(features, 'loans', 'origination', reserved) %}
{% set stride = 'cast(ceil(%s / period_months) as int)' % creditmart.setting('horizon_months') %}

with measured as (
    select
        *,
        case when credit_limit > 0 then balance / credit_limit end as utilisation
    from {{ ref('core__loan_periods') }}
),

lagged as (
    -- Only rows before this one are read, so no feature can see ahead.
    select
        *
        {{ creditmart.earlier_rows('loan') }}
    from measured
    window loan as (partition by loan_id order by month_index)
),

masked as (
    select
        *
        {{ creditmart.earlier_masks() }}
    from lagged
    where is_open and not in_default
),

periods as (
    select
        *
        {{ creditmart.look_back_summaries() }}
    from masked
),

first_defaults as (
    select
        loan_id,
        min(default_date) as default_date
    from {{ ref('core__default_episodes') }}
    group by loan_id
)

select
    periods.loan_id as record_id,
    periods.as_of,
    loans.obligor_id,
    loans.split_key,
    cast(null as string) as given_split,
    cast(periods.defaults_within_horizon as double) as outcome,
    1e0 as weight,
    -- Each obligor is observed once per horizon, in a month that the key's last bits choose.
    (floor(periods.month_index / period_months) + floor(loans.split_key * 4503599627370496e0))
    % {{ stride }} = 0 as is_independent
    {{ creditmart.segment_columns('periods') }}
    {{ creditmart.feature_columns(features) }}
from periods
inner join {{ ref('core__loans') }} as loans on periods.loan_id = loans.loan_id
left join {{ ref('input__loans') }} as origination on periods.loan_id = origination.loan_id
{% if has_tape_features %}
inner join {{ ref('input__performance') }} as tape
    on periods.loan_id = tape.loan_id and periods.as_of = tape.as_of
{% endif %}
left join first_defaults on periods.loan_id = first_defaults.loan_id
cross join {{ ref('core__tape') }}
