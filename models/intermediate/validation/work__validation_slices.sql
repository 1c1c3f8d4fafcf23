-- One row per slice and group of records with outcomes in it.
{% set slice = creditmart.slice_keys(['dimension', 'segment']) %}

with record_groups as (
    select distinct
        model,
        version,
        task,
        split,
        as_of,
        is_independent
        {{ creditmart.segment_columns() }}
    from {{ ref('work__validation_sums') }}
    where observations > 0
),

numbered as materialized (
    select
        *,
        split as record_split,
        as_of as record_as_of,
        row_number() over (
            order by model, version, split, as_of, is_independent{{ creditmart.segment_columns() }}
        ) as group_id
    from record_groups
),

members as materialized (
    select * from {{ creditmart.by_slice_and_segment('numbered') }}
),

slices as (
    select
        {{ creditmart.column_list(slice) }},
        list(group_id order by group_id) as group_ids
    from members
    group by {{ creditmart.column_list(slice) }}
),

samples as (
    select
        * exclude (group_ids),
        cast(dense_rank() over (order by group_ids) as int) as sample_id,
        -- The broadest slice stands for its sample, so a filter for pooled slices still finds it.
        row_number() over (
            partition by group_ids order by dimension != 'all', as_of nulls first, split, dimension
        ) = 1 as is_first
    from slices
)

select
    samples.*,
    members.task,
    members.record_split,
    members.record_as_of,
    members.is_independent
    {{ creditmart.segment_columns('members') }}
from samples
inner join members
    on {{ creditmart.same_keys(slice, 'samples', 'members') }}
