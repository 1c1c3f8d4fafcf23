-- One row per segment and age at which any of its loans was at risk.
with counts as (
    select
        entry_age,
        exit_age,
        exit_reason,
        count(*) as loans
        {{ creditmart.segment_columns() }}
    from {{ ref('work__lifetimes') }}
    where exit_age > entry_age
    group by entry_age, exit_age, exit_reason{{ creditmart.segment_columns() }}
),

moves as (
    select
        dimension,
        segment,
        unnest([entry_age + 1, exit_age]) as months_on_book,
        unnest(['entry', exit_reason]) as reason,
        loans
    from {{ creditmart.by_segment('counts') }}
),

ages as (
    select
        dimension,
        segment,
        cast(unnest(range(min(months_on_book), max(months_on_book) + 1)) as int) as months_on_book
    from moves
    group by dimension, segment
),

by_age as (
    select
        ages.dimension,
        ages.segment,
        ages.months_on_book,
        {% for name, reason in {
            'entries': 'entry', 'defaults': 'default', 'prepayments': 'prepayment',
            'maturities': 'maturity', 'censored': 'censored'}.items() %}
        cast(coalesce(sum(loans) filter (reason = '{{ reason }}'), 0) as bigint) as {{ name }},
        {% endfor %}
        defaults + prepayments + maturities as closings
    from ages
    left join moves
        on
            ages.dimension = moves.dimension
            and ages.segment = moves.segment
            and ages.months_on_book = moves.months_on_book
    group by ages.dimension, ages.segment, ages.months_on_book
),

risk_sets as (
    select
        *,
        cast(sum(entries - closings - censored) over so_far + closings + censored as bigint)
            as at_risk
    from by_age
    window so_far as (partition by dimension, segment order by months_on_book)
    qualify at_risk > 0
),

products as (
    select
        *,
        defaults / at_risk as hazard,
        product(1 - defaults / at_risk) over so_far as survival,
        -- Greenwood's variance of ln(survival).
        sum(defaults / at_risk / nullif(at_risk - defaults, 0)) over so_far as log_variance,
        coalesce(product(1 - closings / at_risk) over earlier, 1) as still_open
    from risk_sets
    window
        so_far as (partition by dimension, segment order by months_on_book),
        earlier as (
            partition by dimension, segment order by months_on_book
            rows between unbounded preceding and 1 preceding
        )
),

intervals as (
    select
        *,
        -- The 95% interval is symmetric in ln(-ln(survival)), so it stays within 0 and 1.
        case
            when survival > 0 and survival < 1
                then exp(-1.959963984540054e0 * sqrt(log_variance) / ln(survival))
        end as stretch
    from products
)

select
    dimension,
    segment,
    months_on_book,
    at_risk,
    defaults,
    prepayments,
    maturities,
    censored,
    hazard,
    survival,
    case when survival > 0 then survival * sqrt(log_variance) end as std_error,
    power(survival, stretch) as survival_low,
    power(survival, 1 / stretch) as survival_high,
    least(sum(still_open * defaults / at_risk) over so_far, 1) as default_incidence,
    least(sum(still_open * prepayments / at_risk) over so_far, 1) as prepayment_incidence,
    case when stretch is null then 'There is no interval where survival is 0 or 1.' end as note
from intervals
window so_far as (partition by dimension, segment order by months_on_book)
order by dimension, segment, months_on_book
