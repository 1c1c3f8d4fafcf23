{# The feature columns of a relation: name, without its prefix, to type. #}
{% macro features_of(relation) %}
    {% set features = {} %}
    {% for column in creditmart.columns(relation) if column.name.startswith('x_') %}
        {% do features.update({column.name[2:]: column.type}) %}
    {% endfor %}
    {{ return(features) }}
{% endmacro %}

{# The features of the `lgd` or `ccf` sample: name to SQL over `behaviour` and `measured`.
   A column of the `losses` input goes before the tape's feature of the same name and type. #}
{% macro loss_features(parameter) %}
    {% set on_tape = creditmart.features_of(ref('samples__behaviour')) %}
    {% set brought = creditmart.features_of(ref('work__measured_losses')) %}
    {% set has_tape = creditmart.has_input('performance') %}
    {% set has_rows = creditmart.rows(
        'select 1 as found from ' ~ ref('work__measured_losses') ~ ' where ' ~ parameter ~ '_raw is not null limit 1') %}
    {% set features, spellings = {}, {} %}
    {% for name in on_tape if has_tape %}
        {% do features.update({name: 'behaviour.' ~ creditmart.feature_column(name)}) %}
        {% do spellings.update({name | lower: name}) %}
    {% endfor %}
    {% for name, type in brought.items() if has_rows %}
        {% set value = 'measured.' ~ creditmart.feature_column(name) %}
        {% set twin = spellings.get(name | lower) %}
        {% if twin and on_tape[twin] == type %}
            {% do features.update({twin: 'coalesce(' ~ value ~ ', ' ~ features[twin] ~ ')'}) %}
        {% else %}
            {% do features.update({'losses_' ~ name if twin else name: value}) %}
        {% endif %}
    {% endfor %}
    {# EAD gives a CCF away, and a performing loan has none yet. #}
    {% if parameter == 'lgd' and creditmart.has_column('losses', 'ead') and not has_tape %}
        {% do features.update({'ead': 'measured.ead'}) %}
    {% endif %}
    {{ return(features) }}
{% endmacro %}

{# The `lgd` or `ccf` sample: the defaults of `work.loss_records`, and the performing loans at the
   reporting dates that meet `live_where`. `context` names more columns of the defaults. #}
{% macro loss_sample(parameter, context=[], live_where='true') -%}
    {%- set learnt = ['measured_row', 'observed', 'is_learnable', 'is_independent'] + context -%}
    (
        with defaults as (
            select * from {{ ref('work__loss_records') }} where parameter = '{{ parameter }}'
        ),

        live as (
            select
                periods.loan_id as record_id,
                periods.as_of,
                periods.loan_id,
                periods.as_of as reference_date
                {%- for name in learnt %}, null as {{ name }}{% endfor %}
                {{ creditmart.segment_columns('periods') }}
            from {{ ref('core__loan_periods') }} as periods
            inner join {{ ref('core__reporting_dates') }} as dates on periods.as_of = dates.as_of
            left join defaults on periods.loan_id = defaults.record_id and periods.as_of = defaults.as_of
            where periods.is_open and not periods.in_default and {{ live_where }}
                and defaults.record_id is null and exists (select 1 from defaults)
        ),

        records as (
            select record_id, as_of, loan_id, reference_date, {{ learnt | join(', ') }}{{ creditmart.segment_columns() }}
            from defaults
            union all
            select * from live
        )

        select
            records.record_id,
            records.as_of,
            coalesce(loans.obligor_id, measured.obligor_id) as obligor_id,
            coalesce(loans.split_key, measured.split_key) as split_key,
            measured.given_split,
            case when records.is_learnable then round(records.observed, 12) end as outcome,
            1e0 as weight,
            coalesce(records.is_independent, true) as is_independent
            {%- for name in context %},
            case when records.is_learnable then records.{{ name }} end as {{ name }}
            {%- endfor %}
            {{ creditmart.segment_columns('records') }}
            {{ creditmart.feature_columns(creditmart.loss_features(parameter)) }}
        from records
        left join {{ ref('core__loans') }} as loans on records.loan_id = loans.loan_id
        left join {{ ref('samples__behaviour') }} as behaviour
            on records.loan_id = behaviour.record_id and records.reference_date = behaviour.as_of
        left join {{ ref('work__measured_losses') }} as measured
            on records.measured_row = measured.measured_row
    )
{%- endmacro %}

{# The features of the `lgd_in_default` sample: name to SQL. They are the loan's before its default,
   from `behaviour`, and the workout's so far, from `workouts`, `months` and `periods`. #}
{% macro in_default_features() %}
    {% set on_tape = creditmart.features_of(ref('samples__behaviour')) %}
    {% set is_secured = 'loan_to_value' in on_tape %}
    {% set in_workout = {
        'months_in_default': (true, 'cast(months.months_in_default as double)'),
        'recovered_so_far': (true, creditmart.rounded('months.recovered_share')),
        'costs_so_far': (true, creditmart.rounded('months.cost_share')),
        'balance_to_ead': (true, 'periods.balance / workouts.ead'),
        'has_redefaulted': (true, 'cast(periods.default_date > workouts.default_date as double)'),
        'days_past_due_now': (creditmart.has_arrears(), 'periods.days_past_due'),
        'loan_to_value': (is_secured,
            'case when periods.collateral_value > 0 then periods.balance / periods.collateral_value end'),
        'is_collateral_sold': (is_secured, 'cast(months.sale_share > 0 as double)'),
    } %}
    {% set features = {} %}
    {% for name in on_tape if name != 'loan_to_value' %}
        {% set own_name = 'earlier_' ~ name if name | lower in in_workout else name %}
        {% do features.update({own_name: 'behaviour.' ~ creditmart.feature_column(name)}) %}
    {% endfor %}
    {% for name, (is_available, value) in in_workout.items() if is_available %}
        {% do features.update({name: value}) %}
    {% endfor %}
    {{ return(features) }}
{% endmacro %}
