{# On Spark a model is a folder of Parquet files and a temporary view of them, so a build leaves
   nothing in the cluster's catalog. `creditmart build` sets the folder. #}
{% materialization parquet_folder, adapter='spark' %}
    {%- set folder = creditmart.text(env_var('CREDITMART_SPARK_FOLDER') ~ '/' ~ model.name | replace('__', '/')) -%}
    {% call statement('main', auto_begin=false) -%}
        insert overwrite directory {{ folder }} using parquet
        {{ compiled_code }}
    {%- endcall %}
    {% call statement('view', auto_begin=false) -%}
        create or replace global temporary view {{ model.name }} using parquet options (path {{ folder }})
    {%- endcall %}
    {{ return({'relations': [this.incorporate(type='view')]}) }}
{% endmaterialization %}

{# The schema of temporary views always exists. Nothing else in the catalog concerns dbt. #}
{% macro spark__list_schemas(database) %}
    {{ return([[target.schema]]) }}
{% endmacro %}

{% macro spark__list_relations_without_caching(relation) %}
    {{ return([]) }}
{% endmacro %}
