-- One row per outcome and term of its regression.
select *
from {{ creditmart.stress_fit_part(ref('work__stress_fit'), 'coefficients', {
    'outcome': 'varchar', 'term': 'varchar', 'series': 'varchar', 'transform': 'varchar',
    'lag_months': 'int', 'sign': 'varchar', 'estimate': 'double', 'std_error': 'double',
    'p_value': 'double', 'source': 'varchar', 'periods': 'int', 'r2': 'double', 'rmse': 'double',
    'out_of_sample_rmse': 'double', 'constant_rmse': 'double', 'durbin_watson': 'double',
    'note': 'varchar'}) }}
