{# Two models on the same records. `relation` has `champion`, `challenger` and `outcome`. #}

{# Both AUCs, DeLong's paired test, McNemar's test and swap sets. #}
{% macro compare_pds(relation, by=[], weight='1', records='1') -%}
    {{ creditmart.tested_pd_differences(creditmart.pd_differences(relation, by, weight, records)) }}
{%- endmacro %}

{# Both RMSEs, the paired t-test of squared errors, and McNemar's test of exact hits. #}
{% macro compare_errors(relation, by=[]) -%}
    {{ creditmart.tested_error_differences(creditmart.error_differences(relation, by)) }}
{%- endmacro %}
