{# The parts of the distribution functions. Beta, t and chi-squared are DuckDB only, for small tables. #}

{# `body`, with each of `values` computed once and known as `<name>.<key>`. DuckDB pastes a
   function's argument wherever it is used, so nested calls would otherwise grow exponentially. #}
{% macro bind_once(name, values, body) -%}
    list_transform([struct_pack(
        {%- for key, value in values.items() %}{{ key }} := {{ value }}{{ ', ' if not loop.last }}{% endfor -%}
    )], lambda {{ name }}: {{ body }})[1]
{%- endmacro %}

{# ln(gamma(z)) less Stirling's formula. Differences of lgamma itself lose digits at large z. #}
{% macro stirling_error(z) -%}
    (case
        when {{ z }} < 100 then lgamma({{ z }}) - ({{ z }} - 0.5e0) * ln({{ z }}) + {{ z }} - ln(2 * pi()) / 2
        else 1 / (12 * {{ z }}) - 1 / (360 * power({{ z }}, 3))
    end)
{%- endmacro %}

{# The regularised incomplete beta function. `y` is 1 - x, given apart to keep its digits.
   The continued fraction converges only below the mean, so the other side is mirrored. #}
{% macro incomplete_beta(x, y, a, b) -%}
    {%- set lower_tail -%}
        exp(
            side.a * ln(side.x * (side.a + side.b) / side.a) + side.b * ln(side.y * (side.a + side.b) / side.b)
            + {{ creditmart.stirling_error('(side.a + side.b)') }}
            - {{ creditmart.stirling_error('side.a') }} - {{ creditmart.stirling_error('side.b') }}
        ) * sqrt(side.b / (2 * pi() * side.a * (side.a + side.b))) / list_reduce(
            list_transform(
                range(cast(120 + 20 * cbrt(least(side.a, side.b)) as bigint), 0, -1),
                lambda term: side.x / ((side.a + term - 1) * (side.a + term)) * case
                    when term % 2 = 0 then term // 2 * (side.b - term // 2)
                    else -(side.a + term // 2) * (side.a + side.b + term // 2)
                end
            ),
            lambda fraction, numerator: 1 + numerator / fraction,
            1e0
        )
    {%- endset -%}
    {%- set mirrored = '(' ~ x ~ ' * (' ~ a ~ ' + ' ~ b ~ ' + 2) > ' ~ a ~ ' + 1)' -%}
    {#- Not `if(...)`: DuckDB 2.0 stores that in a form which older clients cannot run. -#}
    {%- set side = {'is_mirrored': mirrored} -%}
    {%- for key, plain, mirror in [('x', x, y), ('y', y, x), ('a', a, b), ('b', b, a)] -%}
        {%- do side.update({key: 'case when ' ~ mirrored ~ ' then ' ~ mirror ~ ' else ' ~ plain ~ ' end'}) -%}
    {%- endfor -%}
    {{ creditmart.bind_once('side', side, 'abs(cast(side.is_mirrored as int) - least(1, ' ~ lower_tail ~ '))') }}
{%- endmacro %}

{% macro beta_cdf_body(x, a, b) -%}
    case
        when not coalesce({{ a }} > 0 and {{ b }} > 0 and isfinite({{ a }} + {{ b }}) and not isnan({{ x }}), false) then null
        when {{ x }} <= 0 then 0e0
        when {{ x }} >= 1 then 1e0
        else {{ creditmart.incomplete_beta(x, '(1 - ' ~ x ~ ')', a, b) }}
    end
{%- endmacro %}

{% macro t_cdf_body(x, df) -%}
    {%- set square = x ~ ' * ' ~ x -%}
    {%- set total = '(' ~ df ~ ' + ' ~ square ~ ')' -%}
    case
        when not coalesce({{ df }} > 0 and isfinite({{ df }}) and not isnan({{ x }}), false) then null
        when {{ square }} = 0 then 0.5e0
        when isinf({{ square }}) then cast({{ x }} > 0 as double)
        else abs(cast({{ x }} > 0 as int) - {{ creditmart.incomplete_beta(
            df ~ ' / ' ~ total, square ~ ' / ' ~ total, df ~ ' / 2', '0.5e0') }} / 2)
    end
{%- endmacro %}

{# The upper incomplete gamma function: a series below the mean, a continued fraction above. #}
{% macro chi2_sf_body(x, df) -%}
    {%- set front -%}
        exp(half.a * ln(half.x / half.a) + (half.a - half.x) - {{ creditmart.stirling_error('half.a') }})
        * sqrt(half.a / (2 * pi()))
    {%- endset -%}
    {%- set terms = 'cast(range(cast(80 + 9 * sqrt(half.a) as bigint), 0, -1) as double[])' -%}
    {%- set upper_tail -%}
        case
            when half.x < half.a + 1 then 1 - {{ front }} / half.a * list_reduce(
                {{ terms }}, lambda series, term: 1 + series * half.x / (half.a + term), 1e0)
            else {{ front }} / (half.x + 1 - half.a + list_reduce(
                {{ terms }},
                lambda fraction, term: term * (half.a - term) / (half.x + 2 * term + 1 - half.a + fraction),
                0e0
            ))
        end
    {%- endset -%}
    case
        when not coalesce({{ df }} > 0 and isfinite({{ df }}) and not isnan({{ x }}), false) then null
        when {{ x }} <= 0 then 1e0
        when isinf({{ x }}) then 0e0
        else least(1, greatest(0, {{ creditmart.bind_once('half', {'x': x ~ ' / 2', 'a': df ~ ' / 2'}, upper_tail) }}))
    end
{%- endmacro %}

{# One polynomial over another, each by Horner's rule from its highest power. #}
{% macro rational_function(x, polynomials) -%}
    {%- for coefficients in polynomials -%}
        {{ '(' * (coefficients | length - 1) }}{{ creditmart.number(coefficients[0]) }}
        {%- for coefficient in coefficients[1:] %} * {{ x }} + {{ creditmart.number(coefficient) }}){% endfor -%}
        {{ ' / ' if loop.first }}
    {%- endfor -%}
{%- endmacro %}
