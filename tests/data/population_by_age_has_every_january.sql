-- In each scenario, every area and group has all ages of every January from its first estimate to the horizon.
-- They sum to the estimate up to the base year, and to the projection after it.
with scenarios as (
    select distinct scenario from {{ ref('population_projection') }}
),

expected as (
    select
        scenarios.scenario,
        indicators.area_code,
        indicators.year,
        indicators.year > settings.base_year as is_projected,
        indicators.population
    from {{ ref('indicators') }} as indicators
    cross join {{ ref('settings') }} as settings
    cross join scenarios
    where indicators.scenario = if(indicators.year > settings.base_year, scenarios.scenario, 'observed')
),

januaries as (
    select
        scenario,
        area_code,
        year,
        is_projected,
        count(*) as cells,
        sum(population) as population
    from {{ ref('population_by_age') }}
    group by all
)

select
    expected.*,
    januaries.cells,
    januaries.population as population_by_age
from expected
full join januaries using (scenario, area_code, year, is_projected)
where not coalesce(januaries.cells = 2 * 101 and abs(januaries.population - expected.population) <= 0.001, false)
