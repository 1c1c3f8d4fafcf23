{# How a population compares with its baseline. `relation` has one row per `by` and bin, with the
   counts `expected` (the baseline's) and `actual`. #}

{# Each bin's shares and its part of the PSI. `expected_weight` and `actual_weight` name sums of
   weights. An empty bin counts as half an observation; one empty on both sides is left out. #}
{% macro psi_bins(relation, by=[], expected_weight='expected', actual_weight='actual') -%}
    {%- set sides = {'expected': expected_weight, 'actual': actual_weight} -%}
    (
        with shares as (
            select
                *
                {%- for side, weight in sides.items() %},
                sum({{ side }}) over whole as {{ side }}_total,
                {{ creditmart.ratio('coalesce(' ~ weight ~ ', 0)', 'sum(' ~ weight ~ ') over whole') }} as {{ side }}_share
                {%- endfor %}
            from {{ relation }}
            where {{ expected_weight }} > 0 or {{ actual_weight }} > 0
            window whole as ({{ creditmart.partition_by(by) }})
        ),

        filled as (
            select
                *
                {%- for side in sides %},
                if({{ side }}_share = 0, 0.5e0 / {{ side }}_total, {{ side }}_share) as {{ side }}_filled
                {%- endfor %}
            from shares
        )

        select
            * exclude (expected_filled, actual_filled),
            (actual_filled - expected_filled) * ln(actual_filled / expected_filled) as psi
        from filled
    )
{%- endmacro %}

{# The PSI: the sum of `psi_bins`, whose other arguments it takes.
   Its p-value is the G-test's that both sides are one population, which
   needs no filling of empty bins. `points` names a scorecard's points, for the characteristic analysis. #}
{% macro psi(relation, by=[], points='null') -%}
    (
        with totals as (
            select
                {{ creditmart.key_columns(by) }}
                cast(max(actual_total) as bigint) as observations,
                cast(max(expected_total) as bigint) as baseline_observations,
                count(*) as bins,
                count(*) filter (expected_share = 0 or actual_share = 0) as empty_bins,
                sum(psi) as psi,
                2 * sum(0
                    {%- for side in ['expected', 'actual'] %}
                    + if({{ side }}_share = 0, 0, {{ side }}_total * {{ side }}_share * ln({{ side }}_share / joint_share))
                    {%- endfor %}
                ) as g_statistic,
                greatest(bins - 1, 1) as freedom,
                observations + baseline_observations as records,
                -- Williams' correction for small counts.
                1 + (records / observations + records / baseline_observations - 1)
                * (records * sum(1 / (coalesce(expected, 0) + coalesce(actual, 0))) - 1)
                / (6 * records * freedom) as correction,
                sum((actual_share - expected_share) * points) as points_shift
            from (
                select
                    {{ creditmart.key_columns(by) }}
                    {%- for side in ['expected', 'actual'] %}
                    {{ side }}, {{ side }}_total, {{ side }}_share,
                    {%- endfor %}
                    psi,
                    {{ points }} as points,
                    (expected_total * expected_share + actual_total * actual_share)
                    / (expected_total + actual_total) as joint_share
                from {{ creditmart.psi_bins(relation, by, **kwargs) }}
            )
            group by all
        )

        select
            * exclude (bins, empty_bins, g_statistic, freedom, records, correction),
            {{ creditmart.sql_function('chi2_sf') }}(g_statistic / correction, freedom) as p_value,
            {{ creditmart.light('psi', 'psi') }} as light,
            case
                when coalesce(baseline_observations, 0) = 0 then 'There is no baseline to compare with.'
                when psi is null then 'There are no records to compare.'
                else {{ creditmart.joined_notes([
                    "if(empty_bins > 0, 'Bins empty on one side (' || empty_bins || ') count as half an observation.', null)",
                    "if(light != 'green' and " ~ creditmart.light('p_value', 'p_value') ~ " = 'green', "
                    ~ "'Samples this small could differ as much by chance.', null)",
                ]) }}
            end as note
        from totals
    )
{%- endmacro %}

{# How crowded the grades are, and the ECB's test of whether they are more so than at the baseline.
   Every grade of the scale needs a row, an empty one too. #}
{% macro concentration(relation, by=[], expected='expected', actual='actual') -%}
    (
        with indices as (
            select
                {{ creditmart.key_columns(by) }}
                cast(count(*) as int) as grades,
                {{ creditmart.ratio('max(' ~ actual ~ ')', 'sum(' ~ actual ~ ')') }} as largest_share
                {%- for prefix, size in {'': actual, 'baseline_': expected}.items() %},
                {{ creditmart.ratio('sum(power(' ~ size ~ ', 2))', 'power(sum(' ~ size ~ '), 2)') }} as {{ prefix }}herfindahl,
                {{ creditmart.ratio(
                    'stddev_pop(coalesce(' ~ size ~ ', 0))', 'avg(coalesce(' ~ size ~ ', 0))') }} as {{ prefix }}variation
                {%- endfor %}
            from {{ relation }}
            group by all
        )

        select
            *,
            1 + {{ creditmart.ratio('ln(herfindahl)', 'ln(grades)') }} as ecb_index,
            case when variation > 1e-12 then
                sqrt(grades - 1) * (variation - baseline_variation) / variation / sqrt(0.5e0 + variation * variation)
            end as statistic,
            {{ creditmart.sql_function('normal_cdf') }}(-statistic) as p_value,
            {{ creditmart.light('p_value', 'p_value') }} as light,
            case
                when grades = 1 then 'There is only one grade.'
                when baseline_variation is null then 'There is no baseline to compare with.'
                when statistic is null then 'The grades are equally full, where the test is undefined.'
            end as note
        from indices
    )
{%- endmacro %}
