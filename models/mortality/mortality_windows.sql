-- IGE 2012, "Proyección de la mortalidad". The top's trend is fitted from 2003 (step 1) and anchored on the last three
-- years (step 5). Areas below it average the survivors of the last four (step 1 for comarcas). The settings give these.
{% set pooled_years = 10 %}

with judged as (
    select
        years.*,
        settings.mortality_years,
        settings.anchor_years,
        settings.brass_years,
        {{ counted_or_shown('has_deaths', 'stocks_show_deaths') }}
        and years.year not in settings.excluded_mortality_years as knows_total,
        knows_total and years.has_death_ages and years.has_population_ages
        and years.year >= coalesce(settings.mortality_first_year, years.year) as can_trend
    from {{ ref('account_years') }} as years
    cross join {{ ref('settings') }} as settings
    where years.is_before_base
),

windows as (
    select
        *,
        -- The last years in which ages are known, less those among them that are excluded.
        can_trend and {{ last_known('has_death_ages', 'mortality_years', 'area_code') }} as in_trend,
        {{ last_recent('knows_total', 'brass_years', 'area_code') }} as in_brass,
        {{ last_recent('knows_total', 'anchor_years', 'area_code') }} as in_last_totals,
        {{ last_recent('knows_total', pooled_years, 'area_code') }} as in_pool
    from judged
)

select
    area_code,
    year,
    open_age,
    depth = 0 and in_trend as in_trend,
    depth = 0 and {{ anchor() }} as in_anchor,
    depth = 0 and in_pool as in_pool,
    depth > 0 and in_brass as in_brass
from windows
