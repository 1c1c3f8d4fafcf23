-- One row per date, exposure class and confidence level.
{% set levels = [] %}
{% for confidence in creditmart.setting('capital.confidences') %}
{% do levels.append({'confidence': confidence}) %}
{% endfor %}
{% set intervals = 32 %}

with pools as (
    select * from {{ ref('work__capital_pools') }}
),

thresholds as (
    select
        pools.*,
        levels.confidence,
        {{ creditmart.normal_inv('pool_pd') }} as threshold,
        {{ creditmart.normal_inv('confidence') }} as factor,
        asin(sqrt(pool_correlation)) as angle,
        sqrt(pool_correlation / (1 - pool_correlation)) as sensitivity
    from pools
    cross join {{ creditmart.inline_table(levels, {'confidence': 'double'}) }} as levels
),

stressed as (
    select
        *,
        {{ creditmart.conditional_threshold('threshold', 'pool_correlation', 'factor') }} as shifted
    from thresholds
),

conditional as (
    select
        *,
        {{ creditmart.normal_cdf('shifted') }} as conditional_pd,
        sensitivity * exp(-shifted * shifted / 2) / sqrt(2 * pi()) as slope,
        -- The PD beyond the quantile is a bivariate normal probability: Sheppard's integral, by
        -- Simpson's rule.
        pool_pd + angle / (6 * {{ intervals }} * pi() * (1 - confidence)) * list_sum([
            (case when i in (0, {{ intervals }}) then 1 else 2 + 2 * (i % 2) end) * exp(
                -(
                    threshold * threshold + factor * factor
                    + 2 * threshold * factor * sin(angle * i / {{ intervals }})
                ) / (2 * power(cos(angle * i / {{ intervals }}), 2))
            )
            for i in range({{ intervals + 1 }})
        ]) as tail_pd
    from stressed
),

scoped as (
    select
        *,
        exposure_class as scope,
        class_squares as squares
    from conditional
    union all
    select
        *,
        'all' as scope,
        obligor_squares as squares
    from conditional
),

-- The loss's conditional mean and variance, and their derivatives by the factor.
moments as (
    select
        as_of,
        scope,
        confidence,
        any_value(factor) as z,
        sum(total_loss) as maximum_loss,
        sum(total_loss * pool_pd) as expected_loss,
        sum(total_loss * conditional_pd) as loss_quantile,
        sum(total_loss * tail_pd) as expected_shortfall,
        sum(total_loss * slope) as mean_slope,
        -sum(total_loss * slope * shifted * sensitivity) as mean_curvature,
        sum(squares * conditional_pd * (1 - conditional_pd)) as variance,
        sum(squares * (1 - 2 * conditional_pd) * slope) as variance_slope
    from scoped
    group by as_of, scope, confidence
),

adjusted as (
    select
        *,
        (variance * (z + mean_curvature / mean_slope) - variance_slope)
        / (2 * mean_slope) as add_on,
        -- The first term of an expansion says little once it rivals what it corrects.
        coalesce(
            abs(add_on) <= loss_quantile and loss_quantile + add_on <= maximum_loss, false
        ) as is_small
    from moments
)

select
    as_of,
    scope as exposure_class,
    confidence,
    expected_loss,
    loss_quantile,
    loss_quantile - expected_loss as unexpected_loss,
    expected_shortfall,
    case when is_small then add_on end as granularity_adjustment,
    case
        when not is_small then 'There are too few obligors for the granularity adjustment to hold.'
    end as note
from adjusted
order by as_of, exposure_class, confidence
