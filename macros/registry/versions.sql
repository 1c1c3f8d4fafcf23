{# One of the tables that a fit stored, for the versions shown, as a subquery of `model`, `version`
   and the columns of `types` (name to SQL type). A column that a row lacks is null. #}
{% macro version_table(name, types) -%}
    (
        select fits.model, fits.version, {{ creditmart.each_json_record('fits.tables', name, types) }}
        from {{ ref('registry__fits') }} as fits
        inner join {{ ref('scoring__models') }} as shown
            on fits.model = shown.model and fits.version = shown.version
    )
{%- endmacro %}

{# The rows of `scoring.plans` that are applied. Also makes the caller depend on what they read. #}
{% macro scoring_plans() %}
    {% for target in creditmart.sample_targets() %}{% do ref('samples__' ~ target) %}{% endfor %}
    {% do ref('registry__undated_records') %}
    {{ return(creditmart.cached_rows(
        'select * from ' ~ ref('scoring__plans') ~ ' where is_applied order by model, version')) }}
{% endmacro %}

{# A SQL test that is true on the rows of one version. #}
{% macro is_version(version) -%}
    model = {{ creditmart.text(version.model) }} and version = {{ version.version }}
{%- endmacro %}

{# The grade of `pd` on a scale: rows of `grade` and `pd_high`, best first. #}
{% macro grade_on(scale, pd) -%}
    case when {{ pd }} is null then cast(null as string)
    {%- for band in scale %}
        when {{ 'true' if loop.last else pd ~ ' < ' ~ creditmart.number(band.pd_high) }} then {{ creditmart.text(band.grade) }}
    {%- endfor %}
    end
{%- endmacro %}

{% macro rows_of(version, rows) %}
    {{ return(rows | selectattr('model', 'equalto', version.model)
        | selectattr('version', 'equalto', version.version) | list) }}
{% endmacro %}

{# One version's records with `prediction`, `score` and `one_year_pd`, as a subquery. Each step has
   a select of its own, so that a scorecard's long expression is computed once. #}
{% macro predictions_of(plan, horizon_months) -%}
    (
        select
            *,
            {{ creditmart.pd_over('prediction', horizon_months, 12) if plan.task == 'pd' else 'cast(null as double)' }} as one_year_pd
        from (
            {%- if plan.predictor_sql %}
            select
                *,
                cast({{ plan.prediction_sql }} as double) as prediction,
                cast({{ 'predictor' if plan.is_score else 'null' }} as double) as score
            from (select *, {{ plan.predictor_sql }} as predictor from {{ creditmart.planned_records(plan) }})
            {%- else %}
            select *, cast(null as double) as score
            from {{ ref('scoring__python_predictions') }}
            where {{ creditmart.is_version(plan) }}
            {%- endif %}
        )
    )
{%- endmacro %}
