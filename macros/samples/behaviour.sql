{% macro look_backs() %}
    {{ return([3, 6, 12]) }}
{% endmacro %}

{# What is averaged over the look-backs: name to column. #}
{% macro history_measures() %}
    {% set measures = {'balance': 'balance'} %}
    {% if creditmart.has_arrears() %}{% do measures.update({'arrears': 'days_past_due'}) %}{% endif %}
    {% if creditmart.has_column('performance', 'credit_limit') %}
        {% do measures.update({'utilisation': 'utilisation'}) %}
    {% endif %}
    {{ return(measures) }}
{% endmacro %}

{# The loan's earlier rows as columns `<name>_<rows back>`, each after a comma. Plain lags cost a
   third of what range windows do, and their sums come out the same on every run and engine. #}
{% macro earlier_rows(window) -%}
    {%- for name, value in [('month', 'month_index')] + creditmart.history_measures().items() | list %}
        , {{ value }} as {{ name }}_0
        {%- for back in range(1, creditmart.look_backs() | max) %}
        , lag({{ value }}, {{ back }}{{ ', 0' if name in ('month', 'arrears') }}) over {{ window }} as {{ name }}_{{ back }}
        {%- endfor -%}
    {%- endfor -%}
{%- endmacro %}

{# Ones and zeros over `earlier_rows`, each after a comma: whether a row is in a look-back, and
   whether it has a value. Multiplying by them is quicker than a `case` for each use. #}
{% macro earlier_masks() -%}
    {%- for months in creditmart.look_backs() -%}
        {%- for back in range(months) %}
        , cast(month_0 - month_{{ back }} < {{ months }} as double) as within_{{ months }}m_{{ back }}
        {%- endfor -%}
    {%- endfor -%}
    {%- for name in creditmart.history_measures() -%}
        {%- for back in range(creditmart.look_backs() | max) %}
        , coalesce({{ name }}_{{ back }}, 0) as filled_{{ name }}_{{ back }}
        , cast({{ name }}_{{ back }} is not null as double) as has_{{ name }}_{{ back }}
        {%- endfor -%}
    {%- endfor -%}
{%- endmacro %}

{# Each measure's mean in each look-back and the worst arrears, over `earlier_masks`. #}
{% macro look_back_summaries() -%}
    {%- for months in creditmart.look_backs() -%}
        {%- for name in creditmart.history_measures() -%}
            {%- set values, counts = [], [] -%}
            {%- for back in range(months) -%}
                {%- do values.append('within_%dm_%d * filled_%s_%d' % (months, back, name, back)) -%}
                {%- do counts.append('within_%dm_%d * has_%s_%d' % (months, back, name, back)) -%}
            {%- endfor %}
        , {{ values | join(' + ') }} as total_{{ name }}_{{ months }}m
        , {{ counts | join(' + ') }} as known_{{ name }}_{{ months }}m
            {%- if name == 'arrears' %}
        , greatest({{ values | join(', ') }}) as worst_arrears_{{ months }}m
            {%- endif -%}
        {%- endfor -%}
    {%- endfor -%}
{%- endmacro %}

{% macro look_back_mean(name, months) -%}
    periods.total_{{ name }}_{{ months }}m / nullif(periods.known_{{ name }}_{{ months }}m, 0)
{%- endmacro %}

{# The features that a loan's own past gives: name to (is it available, SQL over the above). #}
{% macro history_features() %}
    {% set has_arrears = creditmart.has_arrears() %}
    {% set has_limit = creditmart.has_column('performance', 'credit_limit') %}
    {% set longest = creditmart.look_backs() | max %}
    {% set since_late %}
        case when periods.worst_arrears_{{ longest }}m = 0 then null {% for back in range(longest) %}
        when periods.arrears_{{ back }} > 0 then periods.month_0 - periods.month_{{ back }}
        {%- endfor %} end
    {% endset %}
    {% set features = {
        'balance': (true, 'periods.balance'),
        'credit_limit': (has_limit, 'periods.credit_limit'),
        'utilisation': (has_limit, 'periods.utilisation'),
        'days_past_due': (has_arrears, 'periods.days_past_due'),
        'months_since_late': (has_arrears, since_late),
        'has_defaulted_before': (true, 'coalesce(first_defaults.default_date < periods.as_of, false)'),
    } %}
    {% for months in creditmart.look_backs() %}
        {% set mean_balance = creditmart.rounded(creditmart.look_back_mean('balance', months)) %}
        {% do features.update({
            'worst_arrears_%dm' % months: (has_arrears, 'periods.worst_arrears_%dm' % months),
            'mean_arrears_%dm' % months: (has_arrears, creditmart.look_back_mean('arrears', months)),
            'mean_utilisation_%dm' % months: (has_limit,
                creditmart.rounded(creditmart.look_back_mean('utilisation', months))),
            'balance_trend_%dm' % months: (true, creditmart.rounded(
                'periods.balance / nullif(greatest(' ~ mean_balance ~ ', 0), 0) - 1')),
        }) %}
    {% endfor %}
    {{ return(features) }}
{% endmacro %}

{# The features that a loan's terms give: name to (is it available, SQL). #}
{% macro term_features() %}
    {% set brought = (creditmart.input_columns('loans') + creditmart.input_columns('performance'))
        | map(attribute='column_name') | list %}
    {{ return({
        'months_on_book': ('origination_date' in brought, 'cast(periods.months_on_book as double)'),
        'months_to_maturity': ('maturity_date' in brought,
            'cast(' ~ creditmart.month_index('periods.maturity_date') ~ ' - periods.month_index as double)'),
        'loan_to_value': ('collateral_value' in brought,
            'case when periods.collateral_value > 0 then periods.balance / periods.collateral_value end'),
        'product': ('product' in brought, 'periods.product'),
        'exposure_class': ('exposure_class' in brought,
            'case when not periods.is_class_assumed then periods.exposure_class end'),
        'interest_rate': ('interest_rate' in brought, 'periods.interest_rate'),
        'collateral_value': ('collateral_value' in brought, 'periods.collateral_value'),
        'turnover': ('turnover' in brought, 'periods.turnover'),
        'original_amount': ('original_amount' in brought, 'loans.original_amount'),
        'origination_pd': ('origination_pd' in brought, 'loans.origination_pd'),
        'past_due_amount': ('past_due_amount' in brought, 'periods.past_due_amount'),
        'modified': ('modified' in brought, 'cast(periods.modified as double)'),
    }) }}
{% endmacro %}
