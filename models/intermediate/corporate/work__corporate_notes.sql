-- One row per thing to know about the rating sample.
{% set main = creditmart.main_ratios() %}
{% set missing = main | reject(
    'in', creditmart.known_ratios(ref('marts__financial_ratios'), main)) | list %}

with findings as (
    select
        'note' as level,
        'financials' as subject,
        'No statement has the items for these ratios: '
        || {{ creditmart.text(missing | join(', ')) }} || '.' as message
    where {{ missing | length > 0 }} and exists (select 1 from {{ ref('input__financials') }})
    union all
    select
        'note',
        'financials',
        'There are no ratings to learn from. The methods altman and expert need none.'
    where
        {{ creditmart.setting('models') is none }}
        and exists (select 1 from {{ ref('input__financials') }})
        and not exists (select 1 from {{ ref('input__ratings') }})
    union all
    select
        'note',
        'ratings',
        format(
            '{:,} have no statement that was available on their date, so no model rates them.',
            count(*)
        )
    from {{ ref('input__ratings') }} as ratings
    anti join {{ ref('samples__rating') }} as sample
        on
            ratings.obligor_id = sample.record_id
            and ratings.as_of is not distinct from sample.as_of
    where
        exists (select 1 from {{ ref('input__financials') }})
        and ratings.grade in (
            select unnest(spellings) from {{ ref('work__rating_scale') }}
            where not is_default
        )
    having count(*) > 0
)

select
    'ratings' as area,
    level,
    subject,
    message
from findings
