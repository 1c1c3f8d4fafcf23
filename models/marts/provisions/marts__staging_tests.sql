-- One row per year and segment, and one for all years: how well stage 2 foretold defaults.
{% set soon = 6 %}

with triggers as (
    select
        *,
        {{ creditmart.month_index('as_of') }} as month_index
    from {{ ref('work__stage_triggers') }}
    where basis = 'current' and is_tested
),

served as (
    select
        *,
        {{ creditmart.reason_with_probation('reason',
            'month_index - (max(case when %s then month_index end) over so_far)'
            % creditmart.is_stage_trigger('reason')) }} as stage_reason
    from triggers
    window so_far as (partition by exposure_id order by month_index rows unbounded preceding)
),

staged as (
    select
        *,
        {{ creditmart.stage_of('stage_reason') }} as stage,
        {{ creditmart.month_index('next_default_date') }} - month_index as to_default
    from served
),

followed as (
    select
        staged.*,
        tape.last_month - month_index as months_seen,
        lag(stage) over loan as earlier_stage,
        min(case when stage = 1 then month_index end) over backwards as back_in_stage_1
    from staged
    cross join {{ ref('core__tape') }} as tape
    window
        loan as (partition by exposure_id order by month_index),
        backwards as (partition by exposure_id order by month_index desc rows unbounded preceding)
),

periods as (
    select
        year(as_of) as year,
        exposure_class,
        count(*) as loan_periods,
        count_if(stage = 2) as in_stage_2,
        count_if(earlier_stage < 3) as followed_periods,
        count_if(earlier_stage = 1 and stage = 2) as entries,
        count_if(earlier_stage = 2 and stage = 1) as exits,
        {% set is_seen_entry = 'earlier_stage = 1 and stage = 2 and months_seen >= %d' % soon %}
        count_if({{ is_seen_entry }}) as seen_entries,
        count_if({{ is_seen_entry }} and back_in_stage_1 - month_index <= {{ soon }})
            as brief_entries,
        {% for stage in [1, 2] %}
        count_if(stage = {{ stage }} and months_seen >= 12) as seen_in_{{ stage }},
        count_if(stage = {{ stage }} and months_seen >= 12 and to_default <= 12)
            as defaults_from_{{ stage }}{{ ',' if not loop.last }}
        {% endfor %}
        {{ creditmart.segment_columns() }}
    from followed
    where stage < 3
    group by year(as_of), exposure_class{{ creditmart.segment_columns() }}
),

run_ups as (
    select
        year(next_default_date) as year,
        {% for name in ['exposure_class'] + creditmart.segment_names() %}
        max_by({{ name }}, as_of) as {{ name }},
        {% endfor %}
        max(stage = 2 and to_default <= 12) as was_flagged,
        max(stage = 2 and to_default between {{ soon }} and 12) as was_flagged_early,
        max(to_default) >= {{ soon }} as was_seen_early
    from staged
    where to_default is not null
    group by exposure_id, next_default_date
),

defaults as (
    select
        dimension,
        segment,
        year,
        count(*) as defaults,
        count_if(was_flagged) as flagged,
        count_if(was_flagged_early) as flagged_early,
        count_if(was_seen_early) as seen_early
    from {{ creditmart.by_class_and_segment('run_ups') }}
    group by dimension, segment, rollup (year)
),

shares as (
    select
        dimension,
        segment,
        year,
        {% for name, (part, whole) in {
            'stage_2_share': ('in_stage_2', 'loan_periods'),
            'transfer_rate': ('entries + exits', 'followed_periods'),
            'churn': ('brief_entries', 'seen_entries'),
            'stage_1_default_rate': ('defaults_from_1', 'seen_in_1'),
            'stage_2_default_rate': ('defaults_from_2', 'seen_in_2')}.items() %}
        {{ creditmart.ratio('sum(%s)' % part, 'sum(%s)' % whole) }} as {{ name }},
        {% endfor %}
        cast(coalesce(sum(entries), 0) as bigint) as entries
    from {{ creditmart.by_class_and_segment('periods') }}
    group by dimension, segment, rollup (year)
)

select
    cast(shares.year as int) as year,
    shares.dimension,
    shares.segment,
    cast(coalesce(defaults, 0) as bigint) as defaults,
    {{ creditmart.ratio('flagged', 'defaults') }} as through_stage_2,
    {{ creditmart.ratio('flagged_early', 'seen_early') }} as flagged_early,
    stage_2_share,
    entries,
    transfer_rate,
    churn,
    stage_1_default_rate,
    stage_2_default_rate,
    {{ creditmart.thin_note('coalesce(defaults, 0)', 'defaults') }} as note
from shares
left join defaults
    on
        shares.dimension = defaults.dimension
        and shares.segment = defaults.segment
        and shares.year is not distinct from defaults.year
