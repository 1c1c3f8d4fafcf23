{# The parts of the macros in public/accuracy.sql. #}

{% macro paired_values(relation, by, prediction='prediction', outcome='outcome') -%}
    {{ creditmart.judged_records(relation, by, prediction=prediction, outcome=outcome) }}
{%- endmacro %}

{# DuckDB gives NaN, or noise, for the correlation of a constant. #}
{% macro correlation(x, y) -%}
    (case when min({{ x }}) < max({{ x }}) and min({{ y }}) < max({{ y }}) then least(1, greatest(-1, corr({{ x }}, {{ y }}))) end)
{%- endmacro %}

{# The ECB's twelve classes of an LGD or CCF, by their lower edges. #}
{% macro loss_class_edges() %}
    {{ return([0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]) }}
{% endmacro %}

{# The classes that a generalised AUC compares, by the `task` and `pools` of `models`. #}
{% macro predicted_class(prediction) -%}
    case
        when models.task = 'rating' then round({{ prediction }})
        when models.task = 'pd' or models.pools is not null then {{ prediction }}
        else {{ creditmart.loss_class(prediction) }}
    end
{%- endmacro %}

{% macro actual_class(outcome) -%}
    case
        when models.task != 'loss' then {{ outcome }}
        when models.pools is not null then len(list_filter(models.pools, lambda pool: pool < {{ outcome }}))
        else {{ creditmart.loss_class(outcome) }}
    end
{%- endmacro %}
