-- One row per outcome and term that was tried.
select *
from {{ creditmart.stress_fit_part(ref('work__stress_fit'), 'candidates', {
    'outcome': 'varchar', 'series': 'varchar', 'transform': 'varchar', 'lag_months': 'int',
    'sign': 'varchar', 'estimate': 'double', 'relative_error': 'double', 'is_selected': 'boolean',
    'reason': 'varchar'}) }}
order by outcome desc, relative_error asc, series asc, transform asc, lag_months asc
