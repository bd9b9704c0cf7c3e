{{ config(materialized='view', schema='work') }}

{% set run = 5 %}

-- Yearly growth over five years, in percent. The projection's should not be far outside all that the area has had.
with growth as (
    select
        indicators.scenario,
        indicators.area_code,
        indicators.year,
        indicators.population,
        100 * ln((indicators.population + 1) / (lag(indicators.population, {{ run }}) over series + 1)) / {{ run }}
            as yearly_growth
    from {{ ref('indicators') }} as indicators
    cross join {{ ref('settings') }} as settings
    where
        indicators.scenario = 'central'
        or (indicators.scenario = 'observed' and indicators.year <= settings.base_year)
    window series as (partition by indicators.scenario, indicators.area_code order by indicators.year)
),

past as (
    select
        area_code,
        min(yearly_growth) as slowest,
        max(yearly_growth) as fastest,
        1 + 20 / sqrt(min(population) + 1) as margin
    from growth
    where scenario = 'observed' and yearly_growth is not null
    group by all
)

select
    'unusual_growth' as warning,
    'population' as subject,
    growth.area_code,
    growth.year,
    growth.yearly_growth as found,
    least(greatest(growth.yearly_growth, past.slowest), past.fastest) as expected,
    abs(found - expected) / past.margin as excess
from growth
inner join past on growth.area_code = past.area_code
where growth.scenario = 'central' and growth.yearly_growth is not null and excess > 1
