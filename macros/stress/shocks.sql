{# A subquery with each cell of `cells` under each row of `work.stress_steps`, in the shape that
   `capital_rows` takes. #}
{% macro shocked_cells(cells) -%}
    {%- set stress = creditmart.setting('stress', {}) -%}
    {%- set sale_value = creditmart.number(1 - stress.get('forced_sale_discount', 0)) -%}
    (
        with placed as (
            select
                cells.*,
                ladders.rungs,
                case when not is_defaulted then {{ creditmart.ladder_position('capital_pd') }} end as position,
                case when pit_pd > 0 and pit_pd < 1 then {{ creditmart.normal_inv('pit_pd') }} end as pit_threshold,
                case
                    when capital_pd > 0 and capital_pd < 1 then {{ creditmart.normal_inv('capital_pd') }}
                end as capital_threshold,
                {{ creditmart.asset_correlation('pit_pd', 'rules.') }} as basel_correlation
            from {{ cells }} as cells
            inner join {{ creditmart.grade_ladders(cells) }} as ladders on cells.source = ladders.source
            inner join (
                select distinct exposure_class, min_correlation, max_correlation, correlation_decay, correlation_multiplier
                from {{ ref('work__capital_rules') }}
                where regime = 'basel3'
            ) as rules on cells.exposure_class = rules.exposure_class
        ),

        shifted as (
            select
                placed.*,
                steps.* exclude (as_of, pd_shift, correlation_multiplier),
                steps.correlation_multiplier as correlation_scale,
                coalesce(
                    {{ creditmart.conditional_threshold('pit_threshold', 'basel_correlation', 'factor') }} - pit_threshold,
                    steps.pd_shift
                ) as cell_shift,
                pit_threshold + cell_shift as shifted_pit,
                capital_threshold + {{ creditmart.number(stress.get('grade_sensitivity')) }} * cell_shift as shifted_capital,
                pd_multiplier * case when notches > 0 then {{ creditmart.ladder_multiplier('position', 'notches') }} else 1 end
                    as pd_scale,
                -- What the sale of collateral no longer covers takes its share of the recoveries with it.
                lgd_add + greatest(0, 1 - unbiased_lgd) * case
                    when ltv > 0 then least(1, {{ sale_value }} / ltv) - least(1, {{ sale_value }} * (1 - collateral_cut) / ltv)
                    else 0
                end as lgd_rise
            from placed
            cross join {{ ref('work__stress_steps') }} as steps
        ),

        shocked as (
            select
                step_id,
                cell_id,
                kind,
                {{ creditmart.cell_keys() | reject('equalto', 'rating_notch') | join(', ') }},
                rating_notch + notches as rating_notch,
                rungs,
                position,
                cell_shift as pd_shift,
                correlation_scale,
                coalesce(cell_shift, 0) >= 0 and lgd_rise >= 0 and least(pd_scale, correlation_scale) >= 1 as is_adverse,
                {%- for name in ['pit', 'capital'] %}
                case
                    when {{ name }}_threshold is null then {{ name }}_pd
                    -- A PD of 1 would be a default.
                    else least(greatest({{ name }}_pd, 0.9999e0), pd_scale * case
                        when cell_shift = 0 then {{ name }}_pd else {{ creditmart.normal_cdf('shifted_' ~ name) }}
                    end)
                end as {{ name }}_pd,
                {%- endfor %}
                {{ creditmart.raised_lgd('unbiased_lgd', 'lgd_rise') }} as unbiased_lgd,
                {{ creditmart.raised_lgd('elbe', 'lgd_rise') }} as elbe,
                case
                    -- In default, capital is what the LGD has over the ELBE, so the two rise together.
                    when is_defaulted and lgd_rise > 0 then downturn_lgd + {{ creditmart.raised_lgd('shifted.elbe', 'lgd_rise') }} - shifted.elbe
                    when kind = 'sensitivity' then {{ creditmart.raised_lgd('downturn_lgd', 'lgd_rise') }}
                    -- A downturn LGD already allows for a scenario, until the scenario is worse.
                    else {{ creditmart.raised_lgd('downturn_lgd', 'greatest(0, lgd_rise - greatest(0, downturn_lgd - unbiased_lgd))') }}
                end as downturn_lgd,
                drawn + limits_drawn * undrawn as drawn,
                (1 - limits_drawn) * undrawn as undrawn,
                coalesce(unbiased_ccf, 0) as unbiased_ccf,
                coalesce(downturn_ccf, 0) as downturn_ccf,
                specific_provisions,
                maturity,
                turnover,
                total_assets,
                ltv / (1 - collateral_cut) as ltv,
                amount / nullif(ltv, 0) * (1 - collateral_cut) as collateral_value
            from shifted
        )

        select
            * exclude (rungs, position),
            case when not is_defaulted then {{ creditmart.ladder_position('capital_pd') }} - position end as notches_down
        from shocked
    )
{%- endmacro %}

{# An LGD after a rise: never below 0, and past 1 only if it was already. #}
{% macro raised_lgd(lgd, rise) -%}
    case when {{ lgd }} is not null then greatest(0, least(greatest(1, {{ lgd }}), {{ lgd }} + {{ rise }})) end
{%- endmacro %}

{# A subquery with each source's `rungs`: the logarithms of its grades' PDs, in order. A tape has its
   champion's grades, grade counts have their own, and anything else has the master scale. #}
{% macro grade_ladders(cells) -%}
    (
        with own_pds as (
            select 'tape' as source, pd from {{ ref('marts__capital_pds') }}
            union
            select source, capital_pd from {{ cells }} where source = 'grades'
        ),

        own_ladders as (
            select source, list(ln(pd) order by pd) as rungs
            from own_pds
            where pd > 0
            group by source
            having count(*) > 1
        )

        select
            source,
            coalesce(rungs, (select list(distinct ln(pd) order by ln(pd)) from {{ ref('work__given_scale') }})) as rungs
        from (select distinct source from {{ cells }}) as sources
        left join own_ladders using (source)
    )
{%- endmacro %}

{# How many grades a PD lies below the best one; a fraction between two grades. #}
{% macro ladder_position(pd) -%}
    list_sum([
        least(1, greatest(0, (ln(greatest({{ pd }}, 1e-12)) - rungs[i]) / nullif(rungs[i + 1] - rungs[i], 0)))
        for i in range(1, len(rungs))
    ])
{%- endmacro %}

{# What a PD at `position` is multiplied by when it moves `notches` down, to the worst grade at most. #}
{% macro ladder_multiplier(position, notches) -%}
    exp(list_sum([
        (rungs[i + 1] - rungs[i]) * greatest(0, least(i, {{ position }} + {{ notches }}) - greatest(i - 1, {{ position }}))
        for i in range(1, len(rungs))
    ]))
{%- endmacro %}
