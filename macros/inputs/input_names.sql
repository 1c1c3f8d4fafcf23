{% macro input_names() %}
    {{ return([
        'applications', 'loans', 'performance', 'cashflows', 'losses', 'ratings', 'financials',
        'grade_history', 'predictions', 'exposures', 'macro'
    ]) }}
{% endmacro %}
