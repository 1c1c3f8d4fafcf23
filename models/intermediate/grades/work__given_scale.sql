-- One row per grade of the user's master scale, else of the shipped one.
{% set bands = [] %}
{% for band in creditmart.setting('grades.master_scale') or [] %}
{% do bands.append(dict(band, grade_rank=loop.index)) %}
{% endfor %}
{% set types = {'grade': 'string', 'grade_rank': 'int', 'pd_high': 'double', 'pd': 'double'} %}

with own_bands as (
    select
        *,
        lag(pd_high, 1, 0) over (order by grade_rank) as pd_low
    from {{ creditmart.inline_table(bands, types) }}
)

select
    grade,
    grade_rank,
    pd_low,
    pd_high,
    -- A band that starts at 0 has no geometric middle.
    coalesce(pd, case when pd_low = 0 then pd_high / 2 else sqrt(pd_low * pd_high) end) as pd
from own_bands
union all
select
    grade,
    grade_rank,
    pd_low,
    pd_high,
    pd
from {{ ref('policy__master_scale') }}
where not exists (select 1 from own_bands)
