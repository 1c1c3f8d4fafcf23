-- One row per input.
{% for input in creditmart.input_names() %}
select
    '{{ input }}' as input,
    md5(cast(coalesce({{ creditmart.sum_of_hashes('loaded') }}, 0) as string)) as fingerprint
from {{ ref('input__' ~ input) }} as loaded
{% if not loop.last %}
union all
{% endif %}
{% endfor %}
