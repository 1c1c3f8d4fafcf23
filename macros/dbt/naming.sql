{# A model named `marts__scores` is the table `marts.scores`. The prefix keeps model names
   apart from those of a project that installs this one as a package. On Spark all share one schema. #}

{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if node.package_name != 'creditmart' or node.resource_type not in ['model', 'seed'] -%}
        {{ default__generate_schema_name(custom_schema_name, node) }}
    {%- elif target.type == 'ansispark' -%}
        {{ target.schema }}
    {%- else -%}
        {{ target.schema ~ '_' if creditmart.is_development() }}{{ creditmart.schema_prefix() }}{{ node.name.split('__')[0] }}
    {%- endif -%}
{%- endmacro %}

{% macro schema_prefix() %}
    {{ return(var('creditmart_schema_prefix', '' if creditmart.is_root_project() else 'creditmart_')) }}
{% endmacro %}

{# Whether the target's own schema goes in front of ours, which keeps it out of production's. Unless
   the project lists its production targets, the name decides. A target in DuckDB's default schema
   is taken to have a database to itself: `check_run` refuses it if it has not. #}
{% macro is_development() %}
    {% set production = var('creditmart_production_targets', none) %}
    {% if production is not none %}
        {{ return(target.name not in ([production] if production is string else production)) }}
    {% endif %}
    {% set usual = '(?i)(^|[^a-z])(dev|develop|development|ci|pr|test|qa|uat|staging|sandbox|local)([^a-z]|$)' %}
    {{ return(target.schema != 'main' and modules.re.search(usual, target.name) is not none) }}
{% endmacro %}

{% macro generate_alias_name(custom_alias_name=none, node=none) -%}
    {%- if node.package_name != 'creditmart' or node.resource_type not in ['model', 'seed'] or target.type == 'ansispark' -%}
        {{ default__generate_alias_name(custom_alias_name, node) }}
    {%- else -%}
        {{ node.name.split('__')[1] }}
    {%- endif -%}
{%- endmacro %}

{# Inside a model, `project_name` is the root project's even when the model is a package's. #}
{% macro is_root_project() -%}
    {{ return(project_name == 'creditmart') }}
{%- endmacro %}
