-- One row per champion and challenger that may share records.
{% set chosen = creditmart.text(creditmart.setting('validation.outside_champion')) %}

with dates as (
    select
        model,
        version,
        sum(observations) as observations,
        list(distinct split) as splits,
        date_diff(
            'month', lag(as_of) over (partition by model, version order by as_of), as_of
        ) as months_since_last
    from {{ ref('work__validation_sums') }}
    group by model, version, as_of
),

usage as (
    select
        model,
        version,
        sum(observations) as observations,
        list_unique(flatten(list(splits))) > 1 as has_splits,
        min(months_since_last) as months_apart
    from dates
    group by model, version
),

-- Row numbers that stand in for missing identifiers would match unrelated records.
models as (
    select
        models.*,
        usage.has_splits,
        usage.months_apart,
        models.version = 0 and row_number() over (
            partition by models.target, models.version = 0
            order by
                models.model is distinct from {{ chosen }} asc,
                usage.observations desc,
                models.model asc
        ) = 1 as leads_outside
    from {{ ref('work__validated_models') }} as models
    inner join usage on models.model = usage.model and models.version = usage.version
    where
        not models.is_history
        and (models.version > 0 or {{ creditmart.has_column('predictions', 'record_id') }})
)

select
    cast(row_number() over (
        order by champion.model, champion.version, challenger.model, challenger.version
    ) as int) as pair_id,
    challenger.model,
    challenger.version,
    champion.model as champion,
    champion.version as champion_version,
    champion.task,
    champion.has_splits,
    champion.target = 'application' as is_undated,
    challenger.version > 0
    or coalesce(challenger.months_apart < {{ creditmart.setting('horizon_months') }}, false)
        as may_overlap
from models as champion
inner join models as challenger
    on
        (champion.model != challenger.model or champion.version != challenger.version)
        and (champion.is_champion or (champion.leads_outside and challenger.version = 0))
        and (
            champion.target = challenger.target
            or (champion.task = 'pd' and challenger.target = 'pd')
        )
