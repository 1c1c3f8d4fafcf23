{# An LGD after a rise: never below 0, and past 1 only if it was already. #}
{% macro raised_lgd(lgd, rise) -%}
    case when {{ lgd }} is not null then greatest(0, least(greatest(1, {{ lgd }}), {{ lgd }} + {{ rise }})) end
{%- endmacro %}

{# How many grades a PD lies below the best one; a fraction between two grades. #}
{% macro ladder_position(pd) -%}
    list_sum([
        least(1, greatest(0, (ln(greatest({{ pd }}, 1e-12)) - rungs[i]) / nullif(rungs[i + 1] - rungs[i], 0)))
        for i in range(1, len(rungs))
    ])
{%- endmacro %}
