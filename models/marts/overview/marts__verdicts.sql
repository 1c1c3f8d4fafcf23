-- One row per model version: where it stands today.
{% set lights = "['red', 'amber', 'grey', 'green']" %}

with status as (
    select
        *,
        observations > 0 and coalesce(as_of = to_as_of, true) as has_outcomes
    from {{ ref('marts__model_status') }}
),

-- The latest date with outcomes, and the latest of all, whose population may have moved since.
latest as (
    select *
    from status
    qualify
        row_number() over (partition by model, version order by as_of desc nulls last) = 1
        or (has_outcomes and row_number() over (
            partition by model, version, has_outcomes order by as_of desc nulls last
        ) = 1)
),

verdicts as (
    select *
    from latest
    qualify row_number() over (
        partition by model, version
        order by
            action = 'redevelop' desc,
            action in ('keep', 'wait') asc,
            list_position(['red', 'amber'], light) asc nulls last,
            has_outcomes desc
    ) = 1
),

pooled as (
    select
        model,
        version,
        split,
        'calibration' as level,
        'backtest' as measure,
        light
    from {{ ref('marts__backtests') }}
    where as_of is null and grade = 'all' and test in ('jeffreys', 't_test')
    union all
    select
        model,
        version,
        split,
        'discrimination',
        'AUC',
        light
    from {{ ref('marts__discrimination') }}
    where as_of is null
    union all
    select
        model,
        version,
        split,
        'discrimination',
        'generalised AUC',
        light
    from {{ ref('marts__accuracy') }}
    where as_of is null and metric = 'gauc'
),

-- Readers see the pooled rows beside the verdict, so one of another colour needs a reason.
differences as (
    select
        pooled.*,
        if(pooled.level = 'calibration', calibration_light, discrimination_light) as level_light,
        case
            when level_light = 'grey' then 'asks for no minimum of recent evidence'
            when pooled.level = 'discrimination' and pooled.split = 'test'
                then 'goes by the level alone, as the development sample'
            when (pooled.level, pooled.light, level_light) = ('discrimination', 'green', 'amber')
                then 'goes by the fall alone, and on all that split''s records'
            when pooled.level = 'discrimination' then 'holds other records than the verdict''s'
            when pooled.light = 'green' and observed < expected and level_light = 'amber'
                then 'tests for understatement alone'
            when philosophy = 'through_the_cycle' then 'does not allow for the cycle'
            when pooled.light = 'green' then 'holds other records than the verdict''s'
            else 'holds all that split''s records, and goes by significance alone'
        end as cause
    from pooled
    inner join verdicts on pooled.model = verdicts.model and pooled.version = verdicts.version
    where pooled.split not in ('all', 'train') and pooled.light not in (level_light, 'grey')
    qualify row_number() over (
        partition by pooled.model, pooled.version, pooled.level
        order by list_position({{ lights }}, pooled.light), pooled.split
    ) = 1
),

explanations as (
    select
        model,
        version,
        string_agg(
            format(' The pooled {} of {} is {}, but it {}.', measure, split, light, cause), ''
            order by level
        ) as explanation
    from differences
    group by model, version
)

select
    verdicts.model,
    verdicts.version,
    coalesce(versions.target, 'pd') as target,
    case
        when verdicts.version = 0 then 'outside'
        when versions.is_champion then 'champion'
        else 'challenger'
    end as role,
    verdicts.as_of,
    verdicts.light,
    verdicts.action,
    concat(verdicts.reason, explanations.explanation) as reason,
    verdicts.from_as_of,
    verdicts.to_as_of,
    verdicts.observations,
    verdicts.events
from verdicts
left join {{ ref('scoring__models') }} as versions
    on verdicts.model = versions.model and verdicts.version = versions.version
left join explanations
    on verdicts.model = explanations.model and verdicts.version = explanations.version
order by verdicts.model, verdicts.version
