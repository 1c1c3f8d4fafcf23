-- One row per window: whether the model still ranks its records as it should.
{% set window = ['model', 'version', 'to_month'] %}
{# Nothing that is known when a loan is granted ranks this well. #}
{% set implausible_auc = 0.95 %}

with windows as (
    select * from {{ ref('work__verdict_windows') }}
),

classes as (
    select
        counts.* replace (
            {{ creditmart.predicted_class('counts.prediction') }} as prediction,
            {{ creditmart.actual_class('counts.outcome') }} as outcome
        ),
        models.task
    from {{ ref('work__outcome_counts') }} as counts
    inner join {{ ref('work__validated_models') }} as models
        on counts.model = models.model and counts.version = models.version
),

members as materialized (
    select
        {{ creditmart.column_list(window) }},
        task,
        prediction,
        outcome,
        weight,
        sum(records) as records
    from {{ creditmart.in_windows('classes', 'windows') }}
    group by all
),

pd_records as (
    select * from members
    where task = 'pd'
),

other_records as (
    select * from members
    where task != 'pd'
),

measured as (
    select
        {{ creditmart.column_list(window) }},
        auc as value,
        auc_std_error as std_error,
        least(defaults, observations - defaults) as cases
    from {{ creditmart.auc('pd_records', window, weight='weight', records='records') }}
    union all
    select
        {{ creditmart.column_list(window) }},
        gauc,
        gauc_std_error,
        null
    from {{ creditmart.generalised_auc('other_records', window, records='records') }}
),

-- A model with one estimate for all claims no ranking.
ranking_models as (
    select
        model,
        version
    from classes
    group by model, version
    having min(prediction) < max(prediction)
),

development as (
    select distinct
        model,
        version,
        development_auc as development_value,
        development_std_error,
        development_source
    from {{ ref('marts__discrimination') }}
    union all
    select distinct
        model,
        version,
        development_value,
        development_std_error,
        development_source
    from {{ ref('marts__accuracy') }}
    where metric = 'gauc'
),

-- A window that holds only the development sample has nothing to fall from.
window_splits as (
    select
        {{ creditmart.column_list(window) }},
        list(distinct split) as splits
    from {{ creditmart.in_windows(ref('work__validation_sums'), 'windows') }}
    where is_independent and observations > 0
    group by all
),

compared as (
    select
        measured.* replace (coalesce(measured.cases, windows.observations) as cases),
        windows.task,
        models.target = 'application' and measured.value >= {{ implausible_auc }} as is_implausible,
        development.development_value,
        case
            when window_splits.splits != [development.development_source]
                then development.development_value - measured.value
        end as fall,
        sqrt(power(measured.std_error, 2) + power(development.development_std_error, 2))
            as fall_std_error
    from measured
    inner join windows on {{ creditmart.same_keys(window, 'measured', 'windows') }}
    inner join window_splits on {{ creditmart.same_keys(window, 'measured', 'window_splits') }}
    inner join {{ ref('work__validated_models') }} as models
        on measured.model = models.model and measured.version = models.version
    semi join ranking_models
        on measured.model = ranking_models.model and measured.version = ranking_models.version
    left join development
        on measured.model = development.model and measured.version = development.version
),

lights as (
    select
        *,
        {{ creditmart.auc_level_light("task != 'pd'") }} as by_level,
        {{ creditmart.auc_fall_light() }} as by_fall,
        case
            when {{ creditmart.is_thin('cases') }} then 'grey'
            when is_implausible then 'amber'
            when by_fall is null then by_level
            -- It has not fallen, but only because it ranked as poorly at development.
            when by_fall = 'green' and by_level = 'red' then 'amber'
            else by_fall
        end as light
    from compared
)

select
    {{ creditmart.column_list(window) }},
    value,
    light,
    case
        when light = 'grey'
            then format('too few {}: {}', if(task = 'pd', 'defaults or goods', 'outcomes'), cases)
        else concat(
            format('{} {:.3f}', if(task = 'pd', 'AUC', 'generalised AUC'), value),
            if(fall is null, '', format(' against {:.3f} at development', development_value)),
            case
                when is_implausible then ', which suggests a leak'
                when light != by_fall then ', and both are poor'
                when light != 'green' then ''
                when {{ creditmart.light('auc_drop', 'fall') }} != 'green' then ', within chance'
                when fall is null and {{ creditmart.light('auc', 'value') }} != 'green'
                    then ', low but within chance'
            end
        )
    end as finding
from lights
where light is not null
