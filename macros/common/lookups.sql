{# What a model may ask while it compiles. Settings are read from a table at run time, not from
   vars at parse time, so defaults live in Python alone and dbt's parse cache stays valid. #}

{# The rows of a query as a list of dicts; empty while dbt parses. Values keep their JSON types. #}
{% macro rows(sql) %}
    {% if not execute %}{{ return([]) }}{% endif %}
    {% set result = run_query('select ' ~ creditmart.row_as_json('found') ~ ' from (' ~ sql ~ ') as found') %}
    {% set found = [] %}
    {% for row in result.rows %}{% do found.append(fromjson(row[0])) %}{% endfor %}
    {{ return(found) }}
{% endmacro %}

{# The build's own name. On Spark a build is many dbt invocations. #}
{% macro run_id() %}
    {{ return(env_var('CREDITMART_RUN_ID', invocation_id) if execute else '') }}
{% endmacro %}

{# `rows`, asked once per build. Only for tables that are built before any caller. #}
{% macro cached_rows(sql) %}
    {% if not execute %}{{ return([]) }}{% endif %}
    {% set cache = graph.setdefault('creditmart_' ~ creditmart.run_id(), {}) %}
    {% if sql not in cache %}{% do cache.update({sql: creditmart.rows(sql)}) %}{% endif %}
    {{ return(cache[sql]) }}
{% endmacro %}

{# A checked setting by its dotted path, such as 'lgd.merge_months'; `while_parsing` until then. #}
{% macro setting(path, while_parsing=none) %}
    {% set found = creditmart.cached_rows('select settings from ' ~ ref('input__settings')) %}
    {% if not found %}{{ return(while_parsing) }}{% endif %}
    {% if 'parsed' not in found[0] %}{% do found[0].update(parsed=fromjson(found[0].settings)) %}{% endif %}
    {% set values = [found[0].parsed] %}
    {% for key in path.split('.') %}
        {% if key not in values[-1] %}
            {% do exceptions.raise_compiler_error('There is no setting ' ~ path) %}
        {% endif %}
        {% do values.append(values[-1][key]) %}
    {% endfor %}
    {{ return(values[-1]) }}
{% endmacro %}

{% macro has_input(input) %}
    {{ return(creditmart.setting('inputs.' ~ input) is not none) }}
{% endmacro %}

{# The rows of `input.columns` for one input: the columns that the user really brought. #}
{% macro input_columns(input) %}
    {% set found = creditmart.cached_rows(
        'select * from ' ~ ref('input__columns') ~ ' order by input, column_name') %}
    {{ return(found | selectattr('input', 'equalto', input) | list) }}
{% endmacro %}

{% macro has_column(input, column) %}
    {{ return(column in creditmart.input_columns(input) | map(attribute='column_name')) }}
{% endmacro %}

{# The columns of a relation, as dicts of `name` and lower-case `type`. #}
{% macro columns(relation) %}
    {% set found = [] %}
    {% for row in (run_query('describe select * from ' ~ relation).rows if execute else []) %}
        {% do found.append({'name': row[0], 'type': row[1] | lower}) %}
    {% endfor %}
    {{ return(found) }}
{% endmacro %}

{# Stops the build as bad input: the command line shows this message alone and exits with 2. #}
{% macro refuse(message) %}
    {% if execute %}
        {% do exceptions.raise_compiler_error('[refused] ' ~ message ~ ' [/refused]') %}
    {% endif %}
{% endmacro %}
