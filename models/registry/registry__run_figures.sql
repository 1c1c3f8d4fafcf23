-- One row per build and headline figure. Rows are only ever added.
-- depends_on: {{ ref('registry__runs') }}
{{ config(materialized='incremental', incremental_strategy='append', full_refresh=false) }}

with figures as (
    {% for figure in ['total_rwa', 'minimum_capital', 'expected_loss', 'cet1_ratio'] %}
    select
        'capital' as area,
        regime || ' ' || approach as subject,
        as_of,
        '{{ figure }}' as figure,
        {{ figure }} as value,
        cast(null as string) as label
    from {{ ref('marts__capital_ratios') }}
    where {{ figure }} is not null
    union all
    {% endfor %}
    select
        'provisions' as area,
        case when stage = 'all' then 'all' else 'stage ' || stage end as subject,
        as_of,
        'ecl' as figure,
        ecl as value,
        cast(null as string) as label
    from {{ ref('marts__provision_totals') }}
    where dimension = 'all'
    {% for figure in ['light', 'action', 'role'] %}
    union all
    select
        'models' as area,
        model || ' version ' || version as subject,
        as_of,
        '{{ figure }}' as figure,
        cast(null as double) as value,
        {{ figure }} as label
    from {{ ref('marts__verdicts') }}
    {% endfor %}
)

select
    '{{ creditmart.run_id() }}' as run_id,
    area,
    subject,
    as_of,
    figure,
    value,
    label
from figures
