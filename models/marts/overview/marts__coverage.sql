-- One row per area of the product.
{% set areas = creditmart.areas() %}

with areas as (
    {% for area in areas %}
    select
        {{ loop.index }} as position,
        '{{ area.name }}' as area,
        exists(
            select 1 from {{ ref(area.table) }}
            where {{ area.rows }}
        ) as is_built,
        {{ creditmart.text(creditmart.missing_input(area.needs)) }} as missing_input,
        '{{ "marts.scores" if area.target else area.table | replace("__", ".") }}' as start_with,
        {{ creditmart.text(area.target) }} as target,
        {{ creditmart.text(area.otherwise) }} as otherwise
    {% if not loop.last %}
    union all
    {% endif %}
    {% endfor %}
),

unfitted as (
    select
        target,
        string_agg(model || ': ' || note, ' ' order by position) filter (
            status = 'cannot_fit'
        ) as note
    from {{ ref('work__new_fits') }}
    group by target
)

select
    area,
    is_built,
    case when not is_built then missing_input end as missing_input,
    start_with,
    case
        when is_built then unfitted.note
        when missing_input is not null then 'Needs the input ' || missing_input || '.'
        when areas.target is not null and unfitted.target is null
            then 'The settings list no model for this target.'
        else coalesce(unfitted.note, otherwise)
    end as note
from areas
left join unfitted on areas.target = unfitted.target
order by position
