{% set edges = ['origin', 'first', 'last'] %}

-- IGE 2012, "Proyección de la fecundidad": the trend a + b ln(t - 1995) is fitted from 2002, and anchored on 2009-2011.
-- The settings give these years for each edition, and may give others for provinces and for small areas.
with bounded as (
    select
        years.*,
        settings.fertility_years,
        settings.anchor_years,
        {% for edge in edges -%}
            coalesce(
                case
                    when years.is_small_area then settings.small_area_fertility_{{ edge }}_year
                    when years.depth > 0 then settings.area_fertility_{{ edge }}_year
                end,
                settings.fertility_{{ edge }}_year
            ) as {{ edge }}_year,
        {% endfor -%}
        years.year >= coalesce(first_year, years.year) as is_after_first,
        years.year <= coalesce(last_year, years.year) as is_until_last
    from {{ ref('account_years') }} as years
    cross join {{ ref('settings') }} as settings
    where years.is_before_base
),

judged as (
    select
        *,
        is_until_last and {{ counted_or_shown('has_births', 'stocks_show_births') }} as knows_total,
        -- A sub-area's level needs its births and its women; an age pattern needs the ages of the mothers.
        is_after_first and is_until_last and has_population_ages and if(depth = 0, has_birth_ages, has_births)
            as can_trend
    from bounded
),

windows as (
    select
        *,
        {{ last_known('can_trend', 'fertility_years', 'area_code') }} as in_trend,
        {{ last_known('knows_total', 'fertility_years', 'area_code') }} as in_pool,
        {{ last_recent('knows_total', 'anchor_years', 'area_code') }} as in_last_totals
    from judged
)

select
    area_code,
    year,
    first_year,
    last_year,
    in_trend,
    in_trend and has_birth_ages as in_age_trend,
    in_pool and (is_after_first or in_last_totals) as in_pool,
    {{ anchor() }} as in_anchor,
    -- t0 is the setting's, or three years before the trend's first. It precedes every year used, so ln(t - t0) exists.
    least(
        coalesce(origin_year, min(year) filter (where in_trend) over (partition by area_code) - 3, year - 3),
        coalesce(min(year) filter (where in_trend or in_last_totals) over (partition by area_code), year) - 1
    ) as origin_year
from windows
