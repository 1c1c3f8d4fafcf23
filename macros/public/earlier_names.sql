{# Names from release 0.1.0, for projects that use them. #}

{% macro all_but(columns, of=none) %}{{ creditmart.star_except(columns, of) }}{% endmacro %}

{% test holds(model, rules) %}{{ creditmart.test_rules_are_true(model, rules) }}{% endtest %}
