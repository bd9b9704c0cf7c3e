{{ config(materialized='view', schema='work') }}

-- A first projected year outside the range of the last known ones, by more than a margin that allows for Poisson error.
with measures as (
    select
        indicators.scenario,
        indicators.area_code,
        indicators.year,
        unnest(['total_fertility_rate', 'life_expectancy_male', 'life_expectancy_female', 'net_migration_rate'])
            as subject,
        unnest([
            indicators.total_fertility_rate, indicators.life_expectancy_male, indicators.life_expectancy_female,
            indicators.net_migration_rate
        ]) as measured,
        unnest([
            (indicators.total_fertility_rate + 0.1) * (0.1 + 2 / sqrt(indicators.births + 1)),
            1 + 40 / sqrt(indicators.deaths + 1),
            1 + 40 / sqrt(indicators.deaths + 1),
            8 + 600 / sqrt(indicators.population + 1)
        ]) as margin
    from {{ ref('indicators') }} as indicators
    cross join {{ ref('settings') }} as settings
    where
        (indicators.scenario = 'central' and indicators.year = settings.base_year)
        or (indicators.scenario = 'observed' and settings.base_year - indicators.year between 1 and 4)
),

past as (
    select
        area_code,
        subject,
        min(measured) as lowest,
        max(measured) as highest,
        arg_max(measured, year) as latest,
        max(margin) as margin
    from measures
    where scenario = 'observed'
    group by all
    having count(measured) > 0
)

select
    'launch_jump' as warning,
    launch.subject,
    launch.area_code,
    launch.year,
    launch.measured as found,
    past.latest as expected,
    greatest(past.lowest - launch.measured, launch.measured - past.highest) / greatest(past.margin, launch.margin)
        as excess
from measures as launch
inner join past using (area_code, subject)
where launch.scenario = 'central' and excess > 1
