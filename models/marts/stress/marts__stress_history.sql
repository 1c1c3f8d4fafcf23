-- One row per outcome and past period.
select
    outcome,
    source,
    {{ creditmart.month_end('month_index') }} as as_of,
    months,
    defaults,
    observed,
    shift,
    fitted_shift,
    case when fitted_shift is null then 'No regression covers this period.' end as note
from {{ creditmart.stress_fit_part(ref('work__stress_fit'), 'periods', {
    'outcome': 'varchar', 'source': 'varchar', 'month_index': 'int', 'months': 'int',
    'defaults': 'bigint', 'observed': 'double', 'shift': 'double', 'fitted_shift': 'double'}) }}
order by outcome desc, as_of asc
