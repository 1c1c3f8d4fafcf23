{# All that DuckDB and Spark spell differently. A model that runs on Spark uses these, and otherwise
   only SQL that both read alike: docs/architecture.md lists the traps. #}

{# The inside of a text literal. #}
{% macro escaped(value) %}{{ return(adapter.dispatch('escaped', 'creditmart')(value)) }}{% endmacro %}
{% macro default__escaped(value) %}{{ return(value | replace("'", "''")) }}{% endmacro %}
{% macro spark__escaped(value) %}{{ return(value | replace('\\', '\\\\') | replace("'", "\\'")) }}{% endmacro %}

{# Spark has no `exclude`. Both engines read `except`, but sqlfluff's DuckDB dialect does not. #}
{% macro star_except(columns, of=none) %}{{ of ~ '.' if of }}* except ({{ columns }}){% endmacro %}

{% macro days_between(earlier, later) %}{{ adapter.dispatch('days_between', 'creditmart')(earlier, later) }}{% endmacro %}
{% macro default__days_between(earlier, later) %}date_diff('day', {{ earlier }}, {{ later }}){% endmacro %}
{% macro spark__days_between(earlier, later) %}datediff({{ later }}, {{ earlier }}){% endmacro %}

{# The latest value that is not null, up to this row of `window`. #}
{% macro last_known(value, window) %}{{ adapter.dispatch('last_known', 'creditmart')(value) }} over {{ window }}{% endmacro %}
{% macro default__last_known(value) %}last_value({{ value }} ignore nulls){% endmacro %}
{% macro spark__last_known(value) %}last_value({{ value }}, true){% endmacro %}

{% macro from_hex(digits) %}cast({{ adapter.dispatch('from_hex', 'creditmart')(digits) }} as bigint){% endmacro %}
{% macro default__from_hex(digits) %}'0x' || {{ digits }}{% endmacro %}
{% macro spark__from_hex(digits) %}conv({{ digits }}, 16, 10){% endmacro %}

{# For a feature that comes from a sum: its last digits are noise, which could cross a bin edge.
   Each engine's own rounding to nine places breaks ties in its own way, and Spark's is slow. #}
{% macro rounded(value) %}{{ adapter.dispatch('rounded', 'creditmart')(value) }}{% endmacro %}
{% macro default__rounded(value) %}(round(({{ value }}) * 1e9) / 1e9){% endmacro %}
{% macro spark__rounded(value) -%}
    {%- set scaled = '((' ~ value ~ ') * 1e9)' -%}
    ((rint({{ scaled }}) + case {{ scaled }} % 2 when 0.5e0 then 1 when -0.5e0 then -1 else 0 end) / 1e9)
{%- endmacro %}

{# Any value as text. Keys and labels are made of it, so Spark's 1.0E7 must read 10000000.0 too. #}
{% macro as_text(value) %}{{ adapter.dispatch('as_text', 'creditmart')(value) }}{% endmacro %}
{% macro default__as_text(value) %}cast({{ value }} as string){% endmacro %}
{% macro spark__as_text(value) -%}
    {%- set digits = 'cast(' ~ value ~ ' as string)' -%}
    case
        when typeof({{ value }}) != 'double' or not contains({{ digits }}, 'E') then {{ digits }}
        when {{ digits }} rlike 'E(-4|[0-9]|1[0-5])$'
            then regexp_replace(cast(cast({{ digits }} as decimal(38, 21)) as string), '(?<=[0-9])0+$', '')
        else regexp_replace(
            regexp_replace(regexp_replace({{ digits }}, 'E(?!-)', 'E+'), '(?<=[-+])([0-9])$', '0$1'), '([.]0)?E', 'e'
        )
    end
{%- endmacro %}

{# Letter by letter. Java would look at a sigma's neighbours, and make two letters of a dotted I. #}
{% macro lower_case(value) %}lower({{ adapter.dispatch('lower_case', 'creditmart')(value) }}){% endmacro %}
{% macro default__lower_case(value) %}{{ value }}{% endmacro %}
{% macro spark__lower_case(value) %}replace(replace({{ value }}, 'Σ', 'σ'), 'İ', 'i'){% endmacro %}

{% macro list_of(values) %}{{ adapter.dispatch('list_of', 'creditmart')(values | join(', ')) }}{% endmacro %}
{% macro default__list_of(values) %}[{{ values }}]{% endmacro %}
{% macro spark__list_of(values) %}array({{ values }}){% endmacro %}

{# The list of whole numbers from `low` to `high`; it has none if `high` is lower. #}
{% macro numbers_between(low, high) %}{{ adapter.dispatch('numbers_between', 'creditmart')(low, high) }}{% endmacro %}
{% macro default__numbers_between(low, high) %}generate_series({{ low }}, {{ high }}){% endmacro %}
{% macro spark__numbers_between(low, high) -%}
    case when {{ low }} <= {{ high }} then sequence({{ low }}, {{ high }}) end
{%- endmacro %}

{# An aggregate: the group's values as a list, lowest first. #}
{% macro sorted_list(value) %}{{ adapter.dispatch('sorted_list', 'creditmart')(value) }}{% endmacro %}
{% macro default__sorted_list(value) %}list({{ value }} order by {{ value }}){% endmacro %}
{% macro spark__sorted_list(value) %}array_sort(collect_list({{ value }})){% endmacro %}

{# How many of a list's values are at most `value`. #}
{% macro count_up_to(list, value) %}{{ adapter.dispatch('count_up_to', 'creditmart')(list, value) }}{% endmacro %}
{% macro default__count_up_to(list, value) %}len(list_filter({{ list }}, lambda item: item <= {{ value }})){% endmacro %}
{% macro spark__count_up_to(list, value) %}size(filter({{ list }}, item -> item <= {{ value }})){% endmacro %}

{# A struct, from a dict of names to SQL. #}
{% macro record(fields) %}{{ adapter.dispatch('record', 'creditmart')(fields) }}{% endmacro %}
{% macro default__record(fields) -%}
    struct_pack({% for name, value in fields.items() %}{{ name }} := {{ value }}{{ ', ' if not loop.last }}{% endfor %})
{%- endmacro %}
{% macro spark__record(fields) -%}
    named_struct({% for name, value in fields.items() %}'{{ name }}', {{ value }}{{ ', ' if not loop.last }}{% endfor %})
{%- endmacro %}

{# A row for each value of a list. Like `each_record`, it stands alone, once in a select list. #}
{% macro each_value(list) %}{{ adapter.dispatch('each_value', 'creditmart')(list) }}{% endmacro %}
{% macro default__each_value(list) %}unnest({{ list }}){% endmacro %}
{% macro spark__each_value(list) %}explode({{ list }}){% endmacro %}

{# A row for each `record` of `records`, with its fields as columns. #}
{% macro each_record(records) %}{{ adapter.dispatch('each_record', 'creditmart')(creditmart.list_of(records)) }}{% endmacro %}
{% macro default__each_record(list) %}unnest({{ list }}, max_depth := 2){% endmacro %}
{% macro spark__each_record(list) %}inline({{ list }}){% endmacro %}

{# The same for the list under `key` in a JSON column. `types` maps its fields to SQL types. #}
{% macro each_json_record(json, key, types) %}{{ adapter.dispatch('each_json_record', 'creditmart')(json, key, types) }}{% endmacro %}
{% macro default__each_json_record(json, key, types) -%}
    unnest(from_json({{ json }}::json -> '{{ key }}', '{{ tojson([types]) }}'), max_depth := 2)
{%- endmacro %}
{% macro spark__each_json_record(json, key, types) -%}
    inline(from_json(get_json_object({{ json }}, '$.{{ key }}'), 'array<struct<
        {%- for name, type in types.items() %}{{ name }}: {{ type | replace('varchar', 'string') }}{{ ', ' if not loop.last }}{% endfor -%}
    >>'))
{%- endmacro %}

{# The row of the relation `alias` as JSON text. #}
{% macro row_as_json(alias) %}{{ adapter.dispatch('row_as_json', 'creditmart')(alias) }}{% endmacro %}
{% macro default__row_as_json(alias) %}to_json({{ alias }})::varchar{% endmacro %}
{% macro spark__row_as_json(alias) %}to_json(struct({{ alias }}.*), map('ignoreNullFields', 'false')){% endmacro %}

{# An aggregate that changes with any value of the relation `alias`. Each engine has its own. #}
{% macro sum_of_hashes(alias) %}{{ adapter.dispatch('sum_of_hashes', 'creditmart')(alias) }}{% endmacro %}
{% macro default__sum_of_hashes(alias) %}sum(hash({{ alias }})){% endmacro %}
{% macro spark__sum_of_hashes(alias) %}sum(cast(xxhash64({{ alias }}.*) as decimal(20, 0))){% endmacro %}
