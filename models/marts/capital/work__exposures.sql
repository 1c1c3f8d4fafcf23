-- One row per exposure and date, with every input of capital and provisions.
{% set capital = creditmart.setting('capital', {}) %}
{% set assumed_lgd = creditmart.number(capital.get('assumed_lgd')) %}
{% set assumed_ccf = creditmart.number(capital.get('assumed_ccf')) %}
{% set collateral_types = "('financial', 'receivables', 'property', 'other')" %}

with given as (
    select * from {{ creditmart.given_exposures() }}
),

brought as (
    select * from given
    union all
    select tape.*
    from {{ creditmart.tape_exposures() }} as tape
    -- A loan that is also in `exposures` has known parameters there.
    where not exists (
        select 1 from given
        where given.exposure_id = tape.exposure_id and given.as_of = tape.as_of
    )
),

measured as (
    select
        brought.*,
        {{ creditmart.at_least('balance', 0) }} as drawn,
        notches.notch as rating_notch,
        case
            when collateral_value is null and ltv is null then 'none'
            when collateral_type in {{ collateral_types }} then collateral_type
            {% for class, type in capital.get('collateral_types', {}).items() %}
            when exposure_class = {{ creditmart.text(class) }} then {{ creditmart.text(type) }}
            {% endfor %}
            when exposure_class in ('mortgage', 'hvcre') then 'property'
            when collateral_type is null and exposure_class = 'corporate' and ltv is not null
                then 'property'
            else 'other'
        end as known_collateral_type
    from brought
    left join {{ ref('policy__rating_notches') }} as notches
        on upper(trim(brought.external_rating)) = notches.external_rating
),

noted as (
    select
        *,
        {{ creditmart.sentences([
            ('balance is null', 'The balance is unknown, so the exposure has no amounts.'),
            ('balance < 0', 'A credit balance counts as nothing drawn.'),
            ('is_class_assumed', 'The exposure class is assumed.'),
            ('is_default_derived', 'The row is not flagged, but default_definition puts it in default.'),
            ('is_date_assumed', 'The row has no date, so it takes the latest one.'),
            ('collateral_type not in ' ~ collateral_types ~ " and known_collateral_type <> 'none'",
                'The collateral type is not financial, receivables, property or other, '
                ~ 'so the usual one for the class is assumed.'),
            ("rating_notch is null and upper(trim(external_rating)) not in ('NR', 'WR', 'UNRATED')",
                'The external rating is on no known scale, so it counts as unrated.'),
        ]) }} as terms_note,
        {{ creditmart.sentences([
            ("not is_defaulted and capital_pd is null and source = 'exposures'",
                'No PD was given, so there are no IRB figures.'),
            ("not is_defaulted and capital_pd is null and source = 'tape'",
                'There is no behaviour score and no observed default rate, '
                ~ 'so there is no PD and there are no IRB figures.'),
            ("not is_defaulted and capital_pd is not null and pd_source = 'observed'",
                "There is no behaviour score, so the PD is the tape's observed default rate"
                ~ ('.' if creditmart.setting('horizon_months') == 12 else ', converted to a year.')),
        ]) }} as pd_note,
        {{ creditmart.sentences([
            ('coalesce(downturn_lgd, unbiased_lgd) is null',
                'No LGD is known, so capital.assumed_lgd is used.'),
            ('downturn_lgd is null and unbiased_lgd is not null',
                'No downturn LGD is known, so the unbiased LGD is used.'),
            ('undrawn > 0 and coalesce(downturn_ccf, unbiased_ccf) is null',
                'No CCF is known, so capital.assumed_ccf is used.'),
            ('is_defaulted and elbe is null', 'No ELBE is known, so it equals the LGD.'),
        ]) }} as loss_note
    from measured
)

select
    exposure_id,
    as_of,
    source,
    coalesce(obligor_id, exposure_id) as obligor_id,
    exposure_class,
    drawn,
    cast(undrawn as double) as undrawn,
    case
        when commitment_type is not null then commitment_type
        {% for class in capital.get('cancellable_classes', []) %}
        when exposure_class = {{ creditmart.text(class) }} then 'cancellable'
        {% endfor %}
        else 'commitment'
    end as commitment_type,
    is_defaulted,
    days_past_due,
    case when is_defaulted then 'default' else grade end as grade,
    case when is_defaulted then 1 else pit_pd end as pit_pd,
    case when is_defaulted then 1 else capital_pd end as capital_pd,
    coalesce(unbiased_lgd, downturn_lgd, {{ assumed_lgd }}) as unbiased_lgd,
    coalesce(downturn_lgd, unbiased_lgd, {{ assumed_lgd }}) as downturn_lgd,
    coalesce(unbiased_ccf, downturn_ccf, {{ assumed_ccf }}) as unbiased_ccf,
    coalesce(downturn_ccf, unbiased_ccf, {{ assumed_ccf }}) as downturn_ccf,
    case
        when is_defaulted then coalesce(elbe, unbiased_lgd, downturn_lgd, {{ assumed_lgd }})
    end as elbe,
    maturity,
    interest_rate,
    turnover,
    total_assets,
    is_revolving,
    coalesce(collateral_value, (drawn + undrawn) / ltv) as collateral_value,
    known_collateral_type as collateral_type,
    coalesce(ltv, (drawn + undrawn) / collateral_value) as ltv,
    external_rating,
    rating_notch,
    subordinated,
    income_producing,
    given_provisions,
    origination_pd,
    pd_source,
    coalesce(case when is_defaulted then elbe end, unbiased_lgd, downturn_lgd) is null
        as is_lgd_assumed,
    undrawn > 0 and coalesce(unbiased_ccf, downturn_ccf) is null as is_ccf_assumed,
    terms_note,
    pd_note,
    nullif(concat_ws(' ', terms_note, pd_note, loss_note), '') as note
    {{ creditmart.segment_columns() }}
from noted
