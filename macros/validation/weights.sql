{# What the sample weights mean to validation. #}

{# An aggregate: some weights are fractions, or they add up to more records than any lender has. #}
{% macro weights_cannot_be_counts() -%}
    (bool_or(weight % 1 != 0) or sum(weight) > 1000000000)
{%- endmacro %}

{# Whether a weight of 3 is three records. Under `auto` it is, unless the weights cannot be counts. #}
{% macro weights_are_counts() %}
    {% set doubts = creditmart.cached_rows(
        'select model from ' ~ ref('work__score_profiles') ~ ' where has_odd_weights'
        ~ ' union all select model from ' ~ ref('scoring__training_predictions')
        ~ ' group by model, version having ' ~ creditmart.weights_cannot_be_counts()) %}
    {% set meaning = creditmart.setting('validation.weights') %}
    {{ return(meaning == 'frequency' or (meaning == 'auto' and not doubts)) }}
{% endmacro %}

{# SQL over `marts.scores`: the factor that takes a development sample drawn by outcome back to the
   model's `population_bad_rate`. Live records are the population itself. #}
{% macro population_correction() -%}
    {%- set stored = creditmart.version_table('population_weights', {'good_weight': 'double', 'bad_weight': 'double'}) -%}
    (case
        when split = 'live' or outcome is null then 1e0
        {%- for version in creditmart.cached_rows('select * from ' ~ stored ~ ' order by model, version') %}
        when {{ creditmart.is_version(version) }}
            then if(outcome = 1, {{ creditmart.number(version.bad_weight) }}, {{ creditmart.number(version.good_weight) }})
        {%- endfor %}
        else 1e0
    end)
{%- endmacro %}
