-- One row per reporting date and loss parameter: the book's total beside what was realised.
{% set is_momentum = creditmart.setting('ccf.method') == 'momentum' %}

with totals as (
    {% for parameter, value, weight, realised, applies in [
        ('lgd', 'lgd', 'drawn', 'realised_lgd', 'not in_default'),
        ('elbe', 'elbe', 'drawn', 'realised_lgd', 'in_default'),
        ('elbe_model', 'predicted_elbe', 'drawn', 'realised_lgd', 'predicted_elbe != elbe'),
        ('ccf', 'ccf', 'undrawn', 'realised_ccf', 'not ' ~ is_momentum),
    ] %}
    select
        as_of,
        '{{ parameter }}' as parameter,
        count(*) as loans,
        sum({{ weight }}) as amount,
        sum({{ weight }} * {{ value }}) / sum({{ weight }}) as estimate,
        sum({{ weight }} * {{ realised }}) / sum({{ weight }}) as realised
    from {{ ref('marts__loss_parameters') }}
    where {{ applies }} and {{ weight }} > 0 and {{ value }} + {{ realised }} is not null
    group by as_of
    {{ 'union all' if not loop.last }}
    {% endfor %}
)

select
    *,
    {{ creditmart.is_far_from('estimate', 'realised') }} as is_far_apart
from totals
