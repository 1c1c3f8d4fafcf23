{# The largest models are written a range of loans at a time, because sorting and joining a whole
   large tape at once spills several times its size. Such a model filters by `in_batch`. Its
   pre-hook picks the first range, and its post-hook runs the same SQL for each of the others. #}

{# True for the loans of the range in DuckDB's variables; for every loan if they are not set. #}
{% macro in_batch(loan_id) -%}
    {%- if target.type == 'duckdb' -%}
        (getvariable('batch_from') is null or {{ loan_id }} >= getvariable('batch_from'))
        and (getvariable('batch_to') is null or {{ loan_id }} < getvariable('batch_to'))
    {%- else -%}
        true
    {%- endif -%}
{%- endmacro %}

{% macro start_batches(loans, tape) -%}
    {{ creditmart.set_batch(none, (creditmart.batch_starts(loans, tape) + [none])[0]) }}
{%- endmacro %}

{% macro insert_later_batches(table, sql, loans, tape) -%}
    {%- set starts = creditmart.batch_starts(loans, tape) -%}
    {%- for start in starts %}
    {{ creditmart.set_batch(start, loop.nextitem | default(none)) }}
    insert into {{ table }} (
        {{ sql }}
    );
    {%- endfor %}
    {{ creditmart.set_batch(none, none) }}
{%- endmacro %}

{% macro set_batch(first_loan, next_loan) -%}
    set variable batch_from = {{ creditmart.text(first_loan) }};
    set variable batch_to = {{ creditmart.text(next_loan) }};
{%- endmacro %}

{# The first loan of each range after the first, such that a range fits in memory. #}
{% macro batch_starts(loans, tape) %}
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
    {{ return(creditmart.rows(starts) | map(attribute='loan_id') | list) }}
{% endmacro %}
