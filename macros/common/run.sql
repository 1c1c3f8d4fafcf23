{# The build's id. On Spark one build is many dbt invocations, so the command line gives it. #}
{% macro run_id() %}
    {{ return(env_var('CREDITMART_RUN_ID', invocation_id) if execute else '') }}
{% endmacro %}

{# Stops the build as bad input: the command line shows this message alone and exits with 2. #}
{% macro refuse(message) %}
    {% if execute %}
        {% do exceptions.raise_compiler_error('[refused] ' ~ message ~ ' [/refused]') %}
    {% endif %}
{% endmacro %}
