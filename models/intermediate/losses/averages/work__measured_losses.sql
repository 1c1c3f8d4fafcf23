-- One row per row of the `losses` input, tied to the tape where it names a loan on it.
{% set features = creditmart.add_input_features({}, 'losses', 'losses') %}
{% set has_key = creditmart.has_column('losses', 'loan_id') %}
{% set needs_prefix = creditmart.has_input('performance') and not has_key %}
{% set group_segment = creditmart.loss_group_segment() %}
{% set content = creditmart.content_of(features.values() | list + ['losses.as_of']) %}
{% set measures = ['lgd', 'market_price', 'ccf', 'ead', 'cured', 'split'] %}

with par as (
    select
        coalesce(
            {{ creditmart.number(creditmart.setting('lgd.par_value')) }},
            case when median(nullif(market_price, 0)) > 1.5 then 100 else 1 end
        ) as par_value
    from {{ ref('input__losses') }}
),

brought as (
    select
        losses.loan_id as given_id,
        losses.as_of,
        {{ measures | join(', ') }},
        {{ content }} as content
        {{ creditmart.segments_from({'losses': 'losses'}) }}
        {{ creditmart.feature_columns(features) }}
    from {{ ref('input__losses') }} as losses
),

numbered as (
    select
        brought.*,
        loans.loan_id,
        as_of as default_date,
        row_number() over (
            order by {{ creditmart.nulls_last(['given_id', 'as_of', 'content'] + measures) }}
        ) as measured_row,
        row_number() over (
            partition by given_id, as_of order by content, {{ creditmart.nulls_last(measures) }}
        ) as copy,
        {% if has_key %}
        {{ creditmart.uniform_key('given_id') }} as split_key
        {% else %}
        {{ creditmart.content_key('content', measures + ['given_id']) }} as split_key
        {% endif %}
    from brought
    left join {{ ref('core__loans') }} as loans
        on {{ has_key }} and brought.given_id = loans.loan_id
)

select
    numbered.measured_row,
    concat_ws(
        '',
        -- A row's number must not pass for a loan of the tape.
        {{ creditmart.text('losses row ' if needs_prefix else '') }},
        given_id,
        case when copy > 1 then ' #' || copy end
    ) as record_id,
    numbered.loan_id,
    given_id as obligor_id,
    numbered.default_date,
    dates.reference_date,
    split_key,
    coalesce(
        split, case when {{ creditmart.has_column('losses', 'split') }} then 'live' end
    ) as given_split,
    ead,
    cured as is_cured,
    case when lgd is null and market_price is not null then par_value end as par_value,
    coalesce(lgd, 1 - market_price / par.par_value) as lgd_raw,
    ccf as ccf_raw,
    coalesce(
        {{ 'numbered.' ~ group_segment if group_segment else 'null' }},
        {{ creditmart.loss_group('periods') }}
    ) as loss_group
    {{ creditmart.segments_of_either('numbered', 'periods') }}
    {{ creditmart.feature_columns(features, computed=true) }}
from numbered
cross join par
left join {{ creditmart.feature_dates(
    'numbered', ref('core__loan_periods'), ref('core__tape')) }} as dates
    on numbered.loan_id = dates.loan_id and numbered.default_date = dates.default_date
left join {{ ref('core__loan_periods') }} as periods
    on dates.loan_id = periods.loan_id and dates.reference_date = periods.as_of
