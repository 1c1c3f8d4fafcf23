-- One row per PD model: the version whose grades get PDs and migrations.
select
    model,
    version,
    target,
    is_champion,
    horizon_months
from {{ ref('scoring__models') }}
where task = 'pd'
qualify row_number() over (partition by model order by is_champion desc, version desc) = 1
