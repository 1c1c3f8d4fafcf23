-- One row per assumption or warning behind the provisions.
-- depends_on: {{ ref('input__columns') }}
{% set rules = creditmart.setting('provisions') %}
{% set has_weights = 'true' if rules.scenarios else 'false' %}
{% set least_foretold, most_unexplained_lgd = 0.25, 0.4 %}
{% set named = [] %}
{% for key, names in {
    'collateral_index': creditmart.collateral_indices() | select | list,
    'provisions.matrix_segments': rules.matrix_segments}.items() %}
{% for name in names %}
{% do named.append({'key': key, 'name': name}) %}
{% endfor %}
{% endfor %}

with latest as (
    select *
    from {{ creditmart.current_rows(ref('work__provision_terms')) }}
    qualify as_of is not distinct from max(as_of) over (partition by source)
),

counts as (
    select
        count(*) as exposures,
        count(*) filter (coalesce(pit_pd, matrix_rate) is null or ead is null) as unmeasured,
        count(*) filter (is_rate_refused) as odd_rates,
        count(*) filter (
            not is_defaulted
            and matrix_rate is null
            and coalesce(origination_pd_source, 'first_seen') = 'first_seen'
        ) as without_origination_pd,
        count(*) filter (is_impaired_at_origination and origination_ecl is null) as unpriced,
        count(collateral_series) as indexed
    from latest
),

secured as (
    select
        avg(lgd) as lgd,
        avg({{ creditmart.collateral_cover('ltv') }}) as cover
    from latest
    where collateral_series is not null and not is_defaulted and matrix_rate is null
),

schedules as (
    select
        cast(count(*) / {{ rules.scenarios | length or 1 }} as bigint) as scheduled,
        (select count(model_ecl) from {{ ref('marts__provisions') }}) as measured
    from {{ ref('marts__provision_schedules') }}
    where period = 1
),

overlays as (
    select
        *,
        coalesce(booked > amount + 1e-6 * abs(amount), false) as is_cut
    from {{ ref('marts__overlays') }}
),

notes (is_needed, level, subject, message) as (
    select
        unmeasured > 0,
        'warning',
        'ecl',
        format(
            '{:,} of {:,} exposures have no PD or no balance, so provisions leave them out.',
            unmeasured, exposures
        )
    from counts
    union all
    select
        odd_rates > 0,
        'warning',
        'interest_rate',
        format(
            '{:,} interest rates are above 1 or far below 0, so provisions.discount_rate is used '
            || 'for them. Rates are fractions: 0.055, not 5.5.', odd_rates
        )
    from counts
    union all
    select
        without_origination_pd > 0 and {{ not creditmart.is_cecl() }},
        'note',
        'stages',
        format(
            '{:,} of {:,} exposures have no PD from origination. Their first PD on record stands '
            || 'in, so an earlier rise is missed.', without_origination_pd, exposures
        )
    from counts
    union all
    select
        unpriced > 0 and {{ not creditmart.is_cecl() }},
        'warning',
        'credit_impaired_at_origination',
        format(
            '{:,} exposures were impaired at origination but have no origination_ecl, so they '
            || 'carry their whole lifetime ECL, and not only its change.', unpriced
        )
    from counts
    union all
    select
        indexed = 0 and {{ creditmart.setting('collateral_index') is not none }},
        'warning',
        'collateral_index',
        'It has no effect: no exposure that it is for has a collateral value or an LTV.'
    from counts
    union all
    select
        lgd - (1 - cover) > {{ most_unexplained_lgd }},
        'warning',
        'stress.forced_sale_discount',
        format(
            'A forced sale is taken to repay {:.0f}% of a secured loan, yet the LGD is {:.0f}%. So '
            || 'prices and repayments may move LGDs too little. Set it from your own workouts.',
            100 * cover, 100 * lgd
        )
    from secured
    union all
    select
        count(*) > 0,
        'note',
        'collateral_index',
        format(
            'The collateral of {:,} loans was valued before its index begins, so it follows the '
            || 'index only from then.', count(*)
        )
    from {{ ref('work__collateral') }} as prices
    semi join latest on prices.loan_id = latest.exposure_id and prices.as_of = latest.as_of
    where is_older_than_index
    {% for each in named %}
    union all
    select
        count(*) = 0,
        'warning',
        '{{ each.key }}',
        {{ creditmart.text('No exposure is in a class or segment "%s".' % each.name) }}
    from latest
    where {{ creditmart.is_in_segment('latest', each.name) }}
    {% endfor %}
    {% for name in rules.explain %}
    union all
    select
        count(*) = 0,
        'warning',
        'provisions.explain',
        {{ creditmart.text('There is no exposure "%s" with an ECL to explain.' % name) }}
    from {{ ref('marts__provisions') }}
    where exposure_id = {{ creditmart.text(name) }} and model_ecl is not null
    {% endfor %}
    union all
    select
        scheduled < measured,
        'note',
        'schedules',
        format(
            'marts.provision_schedules has {:,} of the {:,} provisions: the latest and largest. '
            || 'Name any other under provisions.explain, or raise max_schedule_rows.',
            scheduled, measured
        )
    from schedules
    union all
    select
        true,
        if(
            status = 'not_started'
            or (status = 'in_force' and approved_by is not null and not is_cut),
            'note', 'warning'
        ),
        'overlay ' || name,
        case
            when status = 'expired'
                then 'It expired on ' || to_date || ', and is no longer applied.'
            when status = 'not_started' then 'It applies only from ' || from_date || '.'
            when status = 'unmatched' and stage is not null and {{ creditmart.is_cecl() }}
                then 'CECL has no stages, so it has no effect.'
            when status = 'unmatched'
                then concat(
                    'It has no effect: at the reporting date it finds no ',
                    if(stage is null, '', 'performing '), 'exposure', ' "' || exposure_id || '"',
                    if(dimension = 'all', '', format(' with {} "{}"', dimension, segment)), '.'
                )
            when is_cut then format('It releases only {:,.0f}, as no ECL goes below 0.', -booked)
            else {{ creditmart.sentences([
                ('approved_by is null', 'It is applied, but names no approver.'),
                ('to_date is null', 'It has no to_date, so it never expires.')]) }}
        end
    from overlays
    union all
    select
        light = 'red',
        'warning',
        'backtest',
        format(
            'Over all past dates, the {} of year {} came to {:,.0f}, against {:,.0f} predicted.',
            if(measure = 'loss', 'losses', measure), years, observed, predicted
        )
    from {{ ref('marts__provision_backtests') }}
    where as_of is null and dimension = 'all'
    union all
    select
        count(*) = 0 and {{ rules.backtest_loans > 0 }},
        'note',
        'backtest',
        'Provisions are not backtested. That needs a tape with PDs from a year before its end.'
    from {{ ref('marts__provision_backtests') }}
    union all
    select
        through_stage_2 < {{ least_foretold }} and not {{ creditmart.is_thin('defaults') }},
        'warning',
        'stages',
        format(
            'On this tape only {:.0f}% of {:,} defaults would have come through stage 2. A lower '
            || 'provisions.pd_ratio, or arrears and watch lists on the tape, may show risk sooner.',
            100 * through_stage_2, defaults
        )
    from {{ ref('marts__staging_tests') }}
    where year is null and dimension = 'all'
    union all
    select
        not is_comparable and {{ not creditmart.is_cecl() }},
        'warning',
        'stages',
        concat(
            'The application PD is not used as the PD at origination, as it is not over ',
            horizon_months, ' months. ',
            case when covers_longer then format(
                '{:,} of {:,} applications marked as defaulted did so later, up to month {}. Set '
                || 'inputs.applications.outcome_months, then refit and promote the model.',
                late_defaults, defaults, longest_months
            ) else 'Refit and promote the model.' end
        )
    from {{ ref('work__application_horizon') }}
    where is_champion
    union all
    select
        not {{ has_weights }} and count(*) > 0,
        'note',
        'scenarios',
        'Provisions assume an unchanged economy. Set provisions.scenarios to weight them over '
        || string_agg(distinct scenario, ', ' order by scenario) || '.'
    from {{ ref('input__macro') }}
    where scenario != 'actual'
    union all
    select
        lower(trim(weights.scenario)) != 'unchanged' and paths.scenario is null,
        'warning',
        weights.scenario,
        'The scenario ' || weights.scenario || ' could not be linked to PDs, so provisions leave '
        || 'them unchanged in it.'
    from {{ creditmart.scenario_weights() }} as weights
    left join {{ creditmart.current_rows(ref('work__scenario_paths')) }} as paths
        on {{ creditmart.same_scenario('weights', 'paths') }}
)

select distinct
    'provisions' as area,
    level,
    subject,
    message
from notes
where is_needed and message is not null and (select counts.exposures from counts) > 0
