-- One row per scenario and forecast year.
select
    scenario,
    year,
    factor
from {{ creditmart.stress_fit_part(ref('work__stress_fit'), 'years', {
    'scenario': 'varchar', 'year': 'int', 'factor': 'double'}) }}
