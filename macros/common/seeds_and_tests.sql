{# Leaner ways to load a seed and to run a data test. dbt uses them only where this is the root
   project; as a package, it keeps dbt's own. #}

{# One statement, where dbt's reads the file in Python too and makes eight. #}
{% materialization seed, adapter='duckdb' %}
    {%- set table = this.incorporate(type='table') -%}
    {% call statement('main', auto_begin=false) -%}
        create or replace table {{ table }} as
        from read_csv(
            {{ creditmart.text(adapter.get_seed_file_path(model)) }},
            header = true, delim = ',', quote = '"', nullstr = ['', 'null', 'NULL', 'Null'],
            types = {{ config.require('column_types') }}
        );
        {{ creditmart.comments(table, model) }}
    {%- endcall %}
    {% do store_result('agate_table', response='OK') %}
    {{ return({'relations': [table]}) }}
{% endmaterialization %}

{# dbt's own query, without the transaction around it that takes longer than most tests. #}
{% materialization test, adapter='duckdb' %}
    {% if should_store_failures() %}{{ return(dbt.materialization_test_default()) }}{% endif %}
    {% call statement('main', fetch_result=true, auto_begin=false) -%}
        {{ dbt.default__get_test_sql(sql, config.get('fail_calc'), config.get('warn_if'),
            config.get('error_if'), config.get('limit')) }}
    {%- endcall %}
    {{ return({'relations': []}) }}
{% endmaterialization %}
