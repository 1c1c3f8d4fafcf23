-- One row per open, performing loan period.
-- depends_on: {{ ref('input__performance') }}
-- depends_on: {{ ref('work__collateral') }}
-- depends_on: {{ ref('work__window_features') }}
-- depends_on: {{ ref('work__obligor_features') }}
-- depends_on: {{ ref('work__application_features') }}
{{ config(
    pre_hook="{{ creditmart.start_batches(ref('core__loans'), ref('core__tape')) }}",
    post_hook="{{ creditmart.insert_later_batches(this, sql, ref('core__loans'), ref('core__tape')) }}"
) }}
{% set look_backs, longest = [3, 6, 12], 12 %}
{% set has_arrears = creditmart.has_arrears() %}
{% set has_limit = creditmart.has_column('performance', 'credit_limit') %}
{# What is averaged over the look-backs, and its column. #}
{% set measures = {'balance': 'balance'} %}
{% do measures.update({'arrears': 'days_past_due'} if has_arrears else {}) %}
{% do measures.update({'utilisation': 'utilisation'} if has_limit else {}) %}
{% set mean = 'periods.total_{0}_{1}m / nullif(periods.known_{0}_{1}m, 0)' %}

{# The features from a loan's own past: whether each is available, and its SQL. #}
{% set since_late = ['case when periods.worst_arrears_%dm = 0 then null' % longest] %}
{% for back in range(longest) %}
{% do since_late.append(
    'when periods.arrears_{0} > 0 then periods.month_0 - periods.month_{0}'.format(back)) %}
{% endfor %}
{% set from_history = {
    'balance': (true, 'periods.balance'),
    'credit_limit': (has_limit, 'periods.credit_limit'),
    'utilisation': (has_limit, 'periods.utilisation'),
    'days_past_due': (has_arrears, 'periods.days_past_due'),
    'months_since_late': (has_arrears, since_late | join(' ') ~ ' end'),
    'has_defaulted_before': (true, 'coalesce(first_defaults.default_date < periods.as_of, false)'),
} %}
{% for months in look_backs %}
{% set mean_balance = creditmart.rounded(mean.format('balance', months)) %}
{% do from_history.update({
        'worst_arrears_%dm' % months: (has_arrears, 'periods.worst_arrears_%dm' % months),
        'mean_arrears_%dm' % months: (has_arrears, mean.format('arrears', months)),
        'mean_utilisation_%dm' % months: (has_limit,
            creditmart.rounded(mean.format('utilisation', months))),
        'balance_trend_%dm' % months: (true, creditmart.rounded(
            'periods.balance / nullif(greatest(' ~ mean_balance ~ ', 0), 0) - 1')),
    }) %}
{% endfor %}

{# The same from its terms. #}
{% set given = (creditmart.input_columns('loans') + creditmart.input_columns('performance'))
    | map(attribute='column_name') | list %}
{% set is_secured = 'collateral_value' in given or 'ltv' in given %}
{% set collateral = creditmart.indexed_collateral('periods', 'periods') %}
{% set from_terms = {
    'months_on_book': ('origination_date' in given, 'cast(periods.months_on_book as double)'),
    'months_to_maturity': ('maturity_date' in given,
        'cast(' ~ creditmart.month_index('periods.maturity_date') ~ ' - periods.month_index as double)'),
    'loan_to_value': (is_secured,
        'case when periods.collateral_value > 0 then periods.balance / %s end' % collateral),
    'product': ('product' in given, 'periods.product'),
    'exposure_class': ('exposure_class' in given,
        'case when not periods.is_class_assumed then periods.exposure_class end'),
    'interest_rate': ('interest_rate' in given, 'periods.interest_rate'),
    'collateral_value': (is_secured, collateral),
    'turnover': ('turnover' in given, 'periods.turnover'),
    'original_amount': ('original_amount' in given, 'loans.original_amount * periods.fx_rate'),
    'origination_pd': ('origination_pd' in given, 'loans.origination_pd'),
    'past_due_amount': ('past_due_amount' in given, 'periods.past_due_amount'),
    'modified': ('modified' in given, 'cast(periods.modified as double)'),
} %}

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
{% set from_tape = (features | list)[derived:] %}
{% do creditmart.add_input_features(features, 'loans', 'origination', reserved) %}
{% set added, given_features = {}, features | length %}
{% for key, alias in {
    'windows': 'window', 'other_loans': 'obligor', 'application_months': 'application'
}.items() if creditmart.setting('derived_features.' ~ key) %}
{% set alias = alias ~ '_features' %}
{% do added.update({alias: ref('work__' ~ alias)}) %}
{% do creditmart.add_derived_features(features, creditmart.features_from(added[alias], alias)) %}
{% endfor %}
{% set joined = {} %}
{% for name in from_tape + (features | list)[given_features:] %}
{% do joined.update({name: features[name]}) %}
{% do features.update({name: 'periods.' ~ creditmart.feature_column(name)}) %}
{% endfor %}
{% set stride = 'cast(ceil(%s / period_months) as int)' % creditmart.setting('horizon_months') %}

-- What has a row for each period is joined here. After the lags, that takes up to twice as long.
with measured as (
    select
        periods.*,
        {% if creditmart.setting('collateral_index') %}
        prices.price_change,
        {% endif %}
        case when periods.credit_limit > 0 then periods.balance / periods.credit_limit end
            as utilisation
        {{ creditmart.feature_columns(joined) }}
    from {{ ref('core__loan_periods') }} as periods
    {% if from_tape %}
    inner join {{ ref('input__performance') }} as tape
        on periods.loan_id = tape.loan_id and periods.as_of = tape.as_of
    {% endif %}
    {% if creditmart.setting('collateral_index') %}
    left join {{ ref('work__collateral') }} as prices
        on periods.loan_id = prices.loan_id and periods.as_of = prices.as_of
    {% endif %}
    {% for alias, relation in added.items() %}
    left join {{ relation }} as {{ alias }}
        on periods.loan_id = {{ alias }}.loan_id and periods.as_of = {{ alias }}.as_of
    {% endfor %}
),

-- Only earlier rows are read, so no feature can see ahead. Plain lags cost a third of what range
-- windows do, and their sums come out the same on every run and engine.
lagged as (
    select
        {% for name, column in dict(measures, month='month_index').items() %}
        {{ column }} as {{ name }}_0,
        {% for back in range(1, longest) %}
        lag({{ column }}, {{ back }}, {{ 0 if name in ('month', 'arrears') else 'null' }})
            over loan as {{ name }}_{{ back }},
        {% endfor %}
        {% endfor %}
        *
    from measured
    window loan as (partition by loan_id order by month_index)
),

-- Ones and zeros: whether an earlier row is in a look-back, and whether it has a value.
-- Multiplying by them is quicker than a `case` for each use.
masked as (
    select
        {% for back in range(longest) %}
        {% for months in look_backs if back < months %}
        cast(month_0 - month_{{ back }} < {{ months }} as double)
            as within_{{ months }}m_{{ back }},
        {% endfor %}
        {% for name in measures %}
        coalesce({{ name }}_{{ back }}, 0) as filled_{{ name }}_{{ back }},
        cast({{ name }}_{{ back }} is not null as double) as has_{{ name }}_{{ back }},
        {% endfor %}
        {% endfor %}
        *
    from lagged
    where is_open and not in_default
),

-- The linter misreads the indent of a loop that prints nothing.
-- noqa: disable=LT02
periods as (
    select
        {% for months in look_backs %}
        {% for name in measures %}
        {% set values, counts = [], [] %}
        {% for back in range(months) %}
        {% do values.append('within_%dm_%d * filled_%s_%d' % (months, back, name, back)) %}
        {% do counts.append('within_%dm_%d * has_%s_%d' % (months, back, name, back)) %}
        {% endfor %}
        {{ values | join(' + ') }} as total_{{ name }}_{{ months }}m,
        {{ counts | join(' + ') }} as known_{{ name }}_{{ months }}m,
        greatest({{ values | join(', ') }}) as worst_{{ name }}_{{ months }}m,
        {% endfor %}
        {% endfor %}
        *
    from masked
),

-- noqa: enable=LT02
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
left join first_defaults on periods.loan_id = first_defaults.loan_id
cross join {{ ref('core__tape') }}
where {{ creditmart.in_batch('periods.loan_id') }}
