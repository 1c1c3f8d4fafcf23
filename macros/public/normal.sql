{# The standard normal distribution as plain expressions, for row-level SQL on any engine.
   Each repeats its argument many times, so pass a column name, and use one CTE per call. #}

{# P(Z <= x). Mills' ratio is Dia's (2023) product of quadratics, so tails keep their digits. #}
{% macro normal_cdf(x) -%}
    {%- set z = 'least(abs(cast(' ~ x ~ ' as double)), 40e0)' -%}
    {%- set factors = [
        [8.4274230045804324, 18.388712257739385, 5.815825189335274, 8.972806590468174],
        [7.307562585536735, 18.253232353473465, 5.703479358980514, 10.27157061171363],
        [5.664795188784708, 18.611933189717758, 5.51862483025708, 12.723232619077609],
        [4.913960988952401, 24.148040728127628, 5.261842395796042, 16.88639562007937],
        [3.833629478001462, 11.615112262606032, 4.92081346632882, 24.12333774572479],
    ] -%}
    (
        case when {{ x }} > 0 then 1e0 when {{ x }} <= 0 then 0e0 end
        + case when {{ x }} > 0 then -1e0 else 1e0 end
        {#- Near 0 the product can pass one half by a rounding error, and twice it would pass 1. #}
        * least(0.5e0, 0.3989422804014327e0 * exp(-{{ z }} * {{ z }} / 2) / ({{ z }} + 2.926786005158048e0)
        {%- for a, b, c, d in factors %}
        * (({{ z }} + {{ a }}e0) * {{ z }} + {{ b }}e0) / (({{ z }} + {{ c }}e0) * {{ z }} + {{ d }}e0)
        {%- endfor %})
    )
{%- endmacro %}

{# The x with P(Z <= x) = p, by Wichura's algorithm AS 241. Infinite at 0 and 1, null outside. #}
{% macro normal_inv(p) -%}
    {%- set p = 'cast(' ~ p ~ ' as double)' -%}
    {%- set centred = '(' ~ p ~ ' - 0.5e0)' -%}
    {%- set depth = 'sqrt(-ln(least(' ~ p ~ ', 1 - ' ~ p ~ ')))' -%}
    {%- set centre = [
        [2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
         13731.69376550946, 1971.5909503065513, 133.14166789178438, 3.3871328727963665],
        [5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597,
         5394.196021424751, 687.1870074920579, 42.31333070160091, 1.0],
    ] -%}
    {%- set near_tail = [
        [0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
         3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835],
        [1.0507500716444169e-09, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
         0.6897673349851, 1.6763848301838038, 2.053191626637759, 1.0],
    ] -%}
    {%- set far_tail = [
        [2.0103343992922881e-07, 2.7115555687434876e-05, 0.0012426609473880784, 0.026532189526576124,
         0.29656057182850487, 1.7848265399172913, 5.463784911164114, 6.657904643501103],
        [2.0442631033899397e-15, 1.421511758316446e-07, 1.8463183175100548e-05, 0.0007868691311456133,
         0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1.0],
    ] -%}
    (sign({{ centred }}) * case
        when {{ p }} is null or {{ p }} < 0 or {{ p }} > 1 then null
        when {{ p }} in (0, 1) then cast('infinity' as double)
        when abs({{ centred }}) <= 0.425e0 then abs({{ centred }})
            * {{ creditmart.rational_function('(0.180625e0 - ' ~ centred ~ ' * ' ~ centred ~ ')', centre) }}
        when {{ depth }} <= 5 then {{ creditmart.rational_function('(' ~ depth ~ ' - 1.6e0)', near_tail) }}
        else {{ creditmart.rational_function('(' ~ depth ~ ' - 5)', far_tail) }}
    end)
{%- endmacro %}
