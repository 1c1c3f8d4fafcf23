-- One row per version that the marts show and that was fitted here.
select
    fits.model,
    fits.version,
    fits.tables
from {{ ref('registry__fits') }} as fits
inner join {{ ref('scoring__models') }} as models
    on fits.model = models.model and fits.version = models.version
