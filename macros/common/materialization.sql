{# A table with its descriptions as comments, in one round trip. dbt's own `table` makes a dozen, for
   backups, indexes and grants that DuckDB's `create or replace` makes needless, and on a small
   tape they took half of the build's time. #}
{% materialization described_table, adapter='duckdb', supported_languages=['sql', 'python'] %}
    {%- set table = this.incorporate(type='table') -%}
    {%- if pre_hooks %}{{ creditmart.all_hooks(pre_hooks) }}{% endif %}
    {#- What a build on Spark left. -#}
    {%- if model.config.meta.on_spark == 'view' and (load_cached_relation(this) or table).is_view -%}
        {%- do run_query('drop view ' ~ table) -%}
    {%- endif %}

    {%- set batched_by = model.config.meta.batched_by -%}
    {%- set batches = creditmart.loan_batches(batched_by) if batched_by else [] -%}
    {%- if model.language == 'python' or batches | length > 1 -%}
        {#- Written under another name, so that a failure leaves the old table. -#}
        {%- set draft = table.incorporate(path={'identifier': table.identifier ~ '__dbt_tmp'}) -%}
        {%- if load_cached_relation(draft) %}{% do run_query('drop table ' ~ draft) %}{% endif %}
        {% call statement('main', language=model.language, auto_begin=false) -%}
            {%- if model.language == 'python' -%}
                {{- py_write_table(temporary=false, relation=draft, compiled_code=compiled_code) }}
            {%- else -%}
                {%- for condition in batches %}
                {{ 'create or replace table ' ~ draft ~ ' as' if loop.first else 'insert into ' ~ draft }}
                select * from (
                {{ compiled_code }}
                ) where {{ condition }};
                {%- endfor %}
            {%- endif %}
        {%- endcall %}
        {% call statement('describe', auto_begin=false) -%}
            drop table if exists {{ table }};
            alter table {{ draft }} rename to {{ adapter.quote(table.identifier) }};
            {{ creditmart.comments(table, model) }}
        {%- endcall %}
    {%- else -%}
        {% call statement('main', auto_begin=false) -%}
            create or replace table {{ table }} as (
            {{ compiled_code }}
            );
            {{ creditmart.comments(table, model) }}
        {%- endcall %}
    {%- endif %}

    {%- if post_hooks %}{{ creditmart.all_hooks(post_hooks) }}{% endif %}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}

{% macro all_hooks(hooks) %}
    {% for hook in hooks if render(hook.sql) | trim %}{% do run_query(render(hook.sql)) %}{% endfor %}
{% endmacro %}

{% macro comments(table, node) -%}
    comment on table {{ table }} is '{{ node.description | trim | replace("'", "''") }}';
    {%- for column in node.columns.values() %}
    comment on column {{ table }}."{{ column.name }}" is '{{ column.description | trim | replace("'", "''") }}';
    {%- endfor %}
{%- endmacro %}
