{# True in the last `years` years (all, if null) in which `known` holds. #}
{% macro last_known(known, years, partition) -%}
coalesce({{ known }}, false)
and count(*) filter (where {{ known }}) over (partition by {{ partition }} order by year desc) <= coalesce({{ years }}, 999)
{%- endmacro %}

{# Likewise, but reaching back no more than twice as many years, so that a distant past cannot set today's level. #}
{% macro last_recent(known, years, partition) -%}
{{ last_known(known, years, partition) }}
and max(year) filter (where {{ known }}) over (partition by {{ partition }}) - year < 2 * {{ years }}
{%- endmacro %}

{# A standard deviation that outliers do not move: the median absolute deviation, scaled to a normal distribution. #}
{% macro robust_deviation(column, window) -%}
1.4826 * mad({{ column }}) over {{ window }}
{%- endmacro %}

{# From a list of the ages 0 to 100. A single age is much quicker to read than a slice. #}
{% macro sum_of_ages(ages, first, last) -%}
if({{ first }} = {{ last }}, {{ ages }}[{{ first }} + 1], list_sum({{ ages }}[{{ first }} + 1:{{ last }} + 1]))
{%- endmacro %}

{# That list summed to the five-year groups 0-4 to 95-99, and 100 and over. #}
{% macro in_five_year_groups(ages) -%}
[{% for first in range(0, 100, 5) %}{% for age in range(first, first + 5) %}{{ ages }}[{{ age + 1 }}]{{ ',' if loop.last else ' +' }} {% endfor %}{% endfor %}{{ ages }}[101]]
{%- endmacro %}

{# The exact age at which `cumulated` fertility reaches a share of its `total`, interpolated within the first single
   age that reaches it. This is an aggregate over ages. #}
{% macro fertility_quantile(share) -%}
arg_min(age + 1 - (cumulated - {{ share }} * total) / rate, age) filter (where cumulated >= {{ share }} * total and rate > 0)
{%- endmacro %}

{# The balancing equation: a cohort's population at the end of the year. #}
{% macro balance() -%}
population_start + births - deaths + immigration - emigration + internal_in - internal_out
{%- endmacro %}

{# True in the anchor years: those that are `in_last_totals`, or the last year of an area that has none. #}
{% macro anchor() -%}
if(bool_or(in_last_totals) over (partition by area_code), in_last_totals, year = max(year) over (partition by area_code))
{%- endmacro %}

{# A year's total is known if rows count it, or if it can be derived from the stocks and no later year is counted. #}
{% macro counted_or_shown(counted, shown) -%}
({{ counted }} or {{ shown }} and not bool_or({{ counted }}) over (partition by area_code order by year desc))
{%- endmacro %}

{# The last `window_years` rows of `years` that are `is_until_last`, or the last of all where there is none. #}
{% macro window_years(years, partition) -%}
select * from (
    select
        *,
        is_until_last or not bool_or(is_until_last) over (partition by {{ partition }}) as is_usable
    from {{ years }}
)
qualify {{ last_recent('is_usable', 'window_years', partition) }}
{%- endmacro %}

{# The models count as if years began on 1 January. This is the true day of their month 1 or 7. It reads `settings`. #}
{% macro reference_date(year, month) -%}
cast(cast({{ year }} || '-' || settings.year_start as date) + to_months({{ month }} - 1) as date)
{%- endmacro %}

{# The inverse of `reference_date`: the models' month, 1 or 7, and their year. #}
{% macro model_month(date='reference_date') -%}
if(month({{ date }}) = (select cast(left(year_start, 2) as integer) from {{ ref('settings') }}), 1, 7)
{%- endmacro %}

{% macro model_year(date='reference_date') -%}
cast(year({{ date }}) as integer)
- cast(month({{ date }}) < (select cast(left(year_start, 2) as integer) from {{ ref('settings') }}) as integer)
{%- endmacro %}

{# A number formatted for a message: two decimals, or none if it is whole or from 100 up. #}
{% macro in_words(figure) -%}
coalesce(if(abs({{ figure }}) >= 100 or {{ figure }} = round({{ figure }}), format('{:,.0f}', {{ figure }}::double), format('{:.2f}', {{ figure }}::double)), '')
{%- endmacro %}

{# An area's rate less the mean of its siblings', weighted by `exposure`. The top area keeps its own. #}
{% macro differential(rate, siblings) -%}
{{ rate }} - if(
    parent_code is null,
    0,
    sum(({{ rate }}) * exposure) over (partition by {{ siblings }}) / greatest(sum(exposure) over (partition by {{ siblings }}), 1e-9)
)
{%- endmacro %}

{# The half-width of an 80% interval, in logarithms: an error that grows with the horizon, and a count's Poisson error.
   Beyond the horizons that were tested, it grows at most linearly. #}
{% macro half_width(horizon, size, forecast) -%}
    sqrt(
        pow(least({{ horizon }}, longest_horizon), 2 * horizon_power)
        * pow(greatest({{ horizon }} / longest_horizon, 1), 2 * least(horizon_power, 1)) * (
            pow(common, 2)
            + pow(local, 2) * pow(greatest({{ size }}, 1) / 1e4, -size_power)
            + pow(own_weight * own_volatility, 2)
            + pow(top_weight * top_volatility, 2)
            + pow(divergence_weight * own_divergence, 2)
            + pow(level_weight * level_divergence, 2)
        )
        + if({{ horizon }} > 0, pow(chance, 2) / greatest({{ forecast }}, 1), 0)
    )
{%- endmacro %}
