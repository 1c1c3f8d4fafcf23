-- One row per stored function. Building this table is what stores them.
{# `irb_k` holds Basel III's parameters for each class, and takes the formula's steps in turn. #}
{% set names = [
    'confidence', 'min_correlation', 'max_correlation', 'correlation_decay',
    'correlation_multiplier', 'maturity_intercept', 'maturity_slope', 'standard_maturity'
] %}
{% set classes = creditmart.rows(
    'select distinct exposure_class, ' ~ names | join(', ') ~ ' from ' ~ ref('work__capital_rules')
    ~ " where regime = 'basel3' order by exposure_class") %}
{% set rules = {} %}
{% for name in names %}
{% set cases = [] %}
{% for class in classes %}
{% do cases.append("when '%s' then %s" % (class.exposure_class, creditmart.number(class[name]))) %}
{% endfor %}
{% do rules.update({name: 'case lower(given.exposure_class) %s end' % cases | join(' ')
    if cases else creditmart.number(none)}) %}
{% endfor %}
{% set irb_k = creditmart.bind_once('rules', rules,
    creditmart.bind_once('inputs', {
        'threshold': creditmart.normal_inv('given.pd'),
        'factor': creditmart.normal_inv('rules.confidence'),
        'correlation': creditmart.asset_correlation('given.pd', 'rules.')},
    creditmart.bind_once('stressed', {'threshold': creditmart.conditional_threshold(
        'inputs.threshold', 'inputs.correlation', 'inputs.factor')},
    creditmart.bind_once('conditional', {'pd': creditmart.normal_cdf('stressed.threshold')},
    creditmart.unexpected_loss('given.lgd', 'conditional.pd', 'given.pd',
        creditmart.maturity_adjustment('given.pd', 'given.maturity', 'rules.')))))) %}

{# A body reads its parameters as `given.<name>`. It calls no other stored function, so that it also
   works when the warehouse is attached under another name. #}
{% set functions = [
    {
        'name': 'normal_cdf',
        'parameters': {'x': 'double'},
        'description': 'The probability that a standard normal variable is at most x.',
        'body': creditmart.normal_cdf('given.x'),
    },
    {
        'name': 'normal_inv',
        'parameters': {'p': 'double'},
        'description': 'The standard normal quantile. Infinite at 0 and 1, null outside them.',
        'body': creditmart.normal_inv('given.p'),
    },
    {
        'name': 'chi2_sf',
        'parameters': {'x': 'double', 'df': 'double'},
        'description': 'The probability that a chi-squared variable with df degrees of freedom exceeds x.',
        'body': creditmart.chi2_sf_body('given.x', 'given.df'),
    },
    {
        'name': 't_cdf',
        'parameters': {'x': 'double', 'df': 'double'},
        'description': "The probability that Student's t with df degrees of freedom is at most x.",
        'body': creditmart.t_cdf_body('given.x', 'given.df'),
    },
    {
        'name': 'beta_cdf',
        'parameters': {'x': 'double', 'a': 'double', 'b': 'double'},
        'description': 'The probability that a beta variable with shapes a and b is at most x.',
        'body': creditmart.beta_cdf_body('given.x', 'given.a', 'given.b'),
    },
    {
        'name': 'irb_k',
        'parameters': {'exposure_class': 'varchar', 'pd': 'double', 'lgd': 'double', 'maturity': 'double'},
        'description': 'IRB capital per unit of EAD, without floors or the SME adjustment. '
            ~ 'Null for an unknown class or a PD outside 0 to 1.',
        'body': irb_k,
    },
] %}
{% set listed = [] %}
{% for function in functions %}
{% do creditmart.store_function(function, this) %}
{% do listed.append(dict(function, parameters=function.parameters | join(', '))) %}
{% endfor %}

select
    name,
    parameters,
    description
from {{ creditmart.inline_table(listed, {
    'name': 'string', 'parameters': 'string', 'description': 'string'}) }}
