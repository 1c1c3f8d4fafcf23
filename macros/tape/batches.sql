{# dbt's hook for how a table is written. A model with `batched_by` is written a range of loans at a
   time; everything else about it is dbt's own `table`. #}
{% macro duckdb__create_table_as(temporary, relation, compiled_code, language='sql') -%}
    {%- set column = config.meta_get('batched_by') -%}
    {%- set batches = creditmart.loan_batches(column, ref('core__loans'), ref('core__tape')) if column else [] -%}
    {%- if batches | length < 2 -%}
        {{ dbt.duckdb__create_table_as(temporary, relation, compiled_code, language, **kwargs) }}
    {%- else -%}
        {%- set rows = 'select * from (\n' ~ compiled_code ~ '\n) where ' -%}
        {{ dbt.duckdb__create_table_as(temporary, relation, rows ~ batches[0], language, **kwargs) }}
        {%- for condition in batches[1:] %}
        insert into {{ relation }} {{ rows ~ condition }};
        {%- endfor -%}
    {%- endif -%}
{%- endmacro %}

{# Conditions on `column` that cut the tape into ranges of loans, each of which fits in memory.
   Sorting and joining a whole large tape at once spills several times its size. #}
{% macro loan_batches(column, loans, tape) %}
    {% set bytes_per_row, most_batches = 400, 50 %}
    {#- DuckDB cannot parse its own text for no limit. #}
    {% set memory = "coalesce(try(parse_formatted_bytes(current_setting('memory_limit'))), 1e15)" %}
    {% set batch_rows = creditmart.setting('batch_rows') or memory ~ ' / ' ~ bytes_per_row %}
    {% set starts %}
        select min(loan_id) as loan_id
        from (
            {#- Each batch scans the tape again, so their number has a bound. #}
            select loan_id, ceil(sum(periods) over (order by loan_id)
                / greatest({{ batch_rows }}, ceil(sum(periods) over () / {{ most_batches }}))) as batch
            from (
                select loan_id, (loans.last_month - loans.first_month) // tape.period_months + 1 as periods
                from {{ loans }} as loans
                cross join {{ tape }} as tape
            )
        )
        group by batch
        order by batch
        offset 1
    {% endset %}
    {% set conditions = ['true'] %}
    {% for start in creditmart.cached_rows(starts) %}
        {% set edge = creditmart.text(start.loan_id) %}
        {% do conditions.extend([conditions.pop() ~ ' and ' ~ column ~ ' < ' ~ edge, column ~ ' >= ' ~ edge]) %}
    {% endfor %}
    {{ return(conditions) }}
{% endmacro %}
