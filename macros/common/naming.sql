{# A model named `marts__scores` is the table `marts.scores`. The prefix keeps model names
   apart from those of a project that installs this one as a package. On Spark all share one schema. #}

{% macro generate_schema_name(custom_schema_name, node) -%}
    {%- if node.package_name != 'creditmart' or node.resource_type not in ['model', 'seed'] -%}
        {{ default__generate_schema_name(custom_schema_name, node) }}
    {%- elif target.type == 'spark' -%}
        {{ target.schema }}
    {%- else -%}
        {%- set default_prefix = '' if project_name == 'creditmart' else 'creditmart_' -%}
        {{ var('creditmart_schema_prefix', default_prefix) }}{{ node.name.split('__')[0] }}
    {%- endif -%}
{%- endmacro %}

{% macro generate_alias_name(custom_alias_name=none, node=none) -%}
    {%- if node.package_name != 'creditmart' or node.resource_type not in ['model', 'seed'] or target.type == 'spark' -%}
        {{ default__generate_alias_name(custom_alias_name, node) }}
    {%- else -%}
        {{ node.name.split('__')[1] }}
    {%- endif -%}
{%- endmacro %}

{# Inside a model, `project_name` is the root project's even when the model is a package's. #}
{% macro is_root_project() -%}
    {{ return(project_name == 'creditmart') }}
{%- endmacro %}
