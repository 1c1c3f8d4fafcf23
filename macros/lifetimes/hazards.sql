{# The terms of the yearly hazards, as SQL, most important first: a tape with few events fits only
   the first few. They read the columns `risk`, `is_late`, `exposure_class` and `months_on_book` as
   they stood at the start, and `year` ahead. Stored models name these terms, so none may change.
   The trend is held from `last_year`. `economy` is the PD model's shift in that year. #}
{% macro hazard_terms(year='year', last_year=none, economy='0e0') %}
    {% set trend_year = 'least(%s, %d)' % (year, last_year) if last_year else year %}
    {% set flag = 'case when %s then 1e0 else 0e0 end' %}
    {% set terms = {
        'risk': 'risk',
        'economy': economy,
        'is_late': flag % 'is_late',
        'is_mortgage': flag % "exposure_class = 'mortgage'",
        'is_revolving': flag % "exposure_class = 'revolving'",
        'log_year': 'ln(' ~ trend_year ~ ')',
        'risk:log_year': 'risk * ln(' ~ trend_year ~ ')',
    } %}
    {% for age in [24, 36, 60] %}
        {% do terms.update({
            'age_from_%d' % age: flag % ('months_on_book + 12 * (%s - 1) >= %d' % (year, age))}) %}
    {% endfor %}
    {{ return(terms) }}
{% endmacro %}

{# SQL for each event's chance in a `year` ahead, from one target's hazards in `work.basis_parameters`.
   The first year's PD is the version's own. Without a stored hazard it stays, and nothing is prepaid.
   The years ahead are average ones, in the economy and in the `calendar`. #}
{% macro yearly_chances(parameters, year) %}
    {% set branches = {'default': ['when %s = 1 then one_year_pd' % year], 'prepayment': ['when false then 0e0']} %}
    {% for content, bases in parameters | groupby('content') %}
        {% for event, stored in fromjson(content).rows | groupby('event') %}
            {% set terms = dict(creditmart.hazard_terms(year, stored[0].last_year), intercept='1', calendar='0') %}
            {% set parts = [] %}
            {% for row in stored %}
                {% do parts.append(creditmart.number(row.estimate) ~ ' * (' ~ terms[row.term] ~ ')') %}
            {% endfor %}
            {% do branches[event].append("when basis in ('%s') then 1 - exp(-exp(%s))"
                % (bases | join("', '", attribute='basis'), parts | join(' + '))) %}
        {% endfor %}
    {% endfor %}
    {{ return({
        'default': '(case %s else one_year_pd end)' % branches.default | join(' '),
        'prepayment': '(case %s else 0e0 end)' % branches.prepayment | join(' '),
    }) }}
{% endmacro %}

{# SQL for how far an event's hazard follows the PD model's shift, or `otherwise` if none was fitted. #}
{% macro economy_slope(parameters, event, otherwise) -%}
    case when false then 0e0
    {%- for content, bases in parameters | groupby('content') %}
        {%- for row in fromjson(content).rows if row.event == event and row.term == 'economy' %}
        when basis in ('{{ bases | join("', '", attribute='basis') }}') then {{ creditmart.number(row.estimate) }}
        {%- endfor %}
    {%- endfor %}
    else {{ otherwise }} end
{%- endmacro %}

{# The yearly rate of an event whose chance within `years` is `chance`. #}
{% macro hazard_rate(chance, years='1e0') -%}
    (-ln(greatest(1 - {{ chance }}, 1e-300)) / {{ years }})
{%- endmacro %}

{# How many of the next `years` a loan is expected to stay, if such loans leave at a yearly `rate`. #}
{% macro years_staying(rate, years) -%}
    ((1 - exp(-greatest({{ rate }}, 1e-6) * {{ years }})) / greatest({{ rate }}, 1e-6))
{%- endmacro %}

{# The rows of `loans` with `name`: the yearly PD that their hazards give on average over `months_left`,
   which start `after` that many. Each month weighs by the chance that the loan is still there. #}
{% macro with_average_pd(loans, parameters, after, name) -%}
    {%- set hazards = {'tape': creditmart.hazards_of(parameters, 'behaviour'),
        'loan_outcomes': creditmart.hazards_of(parameters, 'application')} -%}
    {#- From the last of these years on, no term changes. -#}
    {%- set last_years = [6] -%}
    {%- for stored in hazards.tape + hazards.loan_outcomes -%}
        {%- do last_years.extend(fromjson(stored.content).rows | map(attribute='last_year')) -%}
    {%- endfor -%}
    {%- set years, steps, gone = range(1, last_years | max + 1), [], ['0e0'] -%}
    (
        with yearly as (
            select
                *
                {%- for year in years %}
                {%- do steps.append('default_{0}, prepayment_{0}, years_{0}, stay_{0}'.format(year)) %}
                {%- for event, otherwise in {'default': 'one_year_pd', 'prepayment': '0e0'}.items() %},
                {%- set chance %}case source
                    {%- for source, stored in hazards.items() %}
                    when '{{ source }}' then {{ creditmart.yearly_chances(stored, year | string)[event] }}
                    {%- endfor %}
                    else {{ otherwise }} end
                {%- endset %}
                {{ creditmart.hazard_rate(chance) }} as {{ event }}_{{ year }}
                {%- endfor %},
                greatest({{ after ~ ' + months_left' if loop.last else 'least(%s + months_left, %d)' % (after, 12 * year) }}
                    - greatest({{ after }}, {{ 12 * (year - 1) }}), 0) / 12e0 as years_{{ year }}
                {%- endfor %}
            from {{ loans }}
        ),

        weighted as (
            select
                *
                {%- for year in years %},
                {%- set leaving = '(default_{0} + prepayment_{0})'.format(year) %}
                exp(-({{ gone | join(' + ') }})) * {{ creditmart.years_staying(leaving, 'years_%d' % year) }} as stay_{{ year }}
                {%- do gone.append('%s * years_%d' % (leaving, year)) %}
                {%- endfor %}
            from yearly
        )

        select
            {{ creditmart.star_except(steps | join(', ')) }},
            case when one_year_pd is not null then 1 - exp(
                -({% for year in years %}{{ ' + ' if not loop.first }}stay_{{ year }} * default_{{ year }}{% endfor %})
                / (stay_{{ years | join(' + stay_') }})
            ) end as {{ name }}
        from weighted
    )
{%- endmacro %}

{# One target's hazards on each basis: rows of `work.basis_parameters`. #}
{% macro hazards_of(parameters, target) %}
    {{ return(creditmart.rows('select * from ' ~ parameters ~ " where part = 'hazards' order by basis")
        | selectattr('target', 'equalto', target) | list) }}
{% endmacro %}

{# The months that a loan has left. One that is still open at its maturity is given another year. #}
{% macro months_left(as_of, maturity_date) -%}
    case
        when {{ maturity_date }} is null then {{ 12 * creditmart.setting('lifetimes.open_ended_years') }}
        when {{ creditmart.months_between(as_of, maturity_date) }} <= 0 then 12
        else {{ creditmart.months_between(as_of, maturity_date) }}
    end
{%- endmacro %}

{# A PD with `shift` added to its log odds. #}
{% macro shifted_pd(pd, shift) -%}
    ({{ pd }} / ({{ pd }} + (1 - {{ pd }}) * exp(-({{ shift }}))))
{%- endmacro %}

{# The one-year PD of a row of `marts.scores` in an average economy. #}
{% macro through_the_cycle_pd(scores) -%}
    coalesce({{ creditmart.shifted_pd(scores ~ '.one_year_pd', '-' ~ scores ~ '.economy_shift') }}, {{ scores }}.one_year_pd)
{%- endmacro %}

{# A one-year PD on the hazard model's scale, the complementary log-log. #}
{% macro hazard_risk(pd) -%}
    ln(-ln(1 - {{ creditmart.at_most(creditmart.at_least(pd, '1e-5'), '0.999e0') }}))
{%- endmacro %}

{# The years 1 to `lifetimes.max_years`, as a subquery that runs on any engine. #}
{% macro years_ahead() -%}
    (
        select year from (values
            {%- for year in range(1, creditmart.setting('lifetimes.max_years') + 1) %}
            ({{ year }}){{ ',' if not loop.last }}
            {%- endfor %}
        ) as counted (year)
    )
{%- endmacro %}

{# The product of `factor` over a window's rows; 1 over none. #}
{% macro running_product(factor, window) -%}
    exp(coalesce(sum(ln(greatest({{ factor }}, 1e-300))) over {{ window }}, 0))
{%- endmacro %}
