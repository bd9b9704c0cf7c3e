with stocks as (
    select
        scenario,
        area_code,
        name,
        year,
        cast(sum(population) as bigint) as population
    from {{ ref('whole_stocks') }}
    where month = 1
    group by all
),

ancestors as (
    select
        area_code as lowest_code,
        unnest(ancestor_codes) as area_code
    from {{ ref('stg_areas') }}
),

events as (
    select
        events.scenario,
        areas.area_code,
        events.year,
        cast(sum(events.births) as bigint) as births,
        cast(sum(events.deaths) as bigint) as deaths,
        cast(sum(events.net_migration) as bigint) as net_migration
    from {{ ref('rounded_events') }} as events
    inner join ancestors on events.area_code = ancestors.lowest_code
    inner join {{ ref('reporting_areas') }} as areas on ancestors.area_code = areas.member_code
    group by all
)

select
    indicators.scenario,
    indicators.area_code,
    stocks.name,
    indicators.level,
    indicators.year,
    stocks.population,
    events.births,
    events.deaths,
    events.births - events.deaths as natural_change,
    events.net_migration,
    lead(stocks.population) over (partition by indicators.scenario, indicators.area_code order by indicators.year)
    - stocks.population - events.births + events.deaths - events.net_migration as adjustment,
    round(indicators.crude_birth_rate, 2) as crude_birth_rate,
    round(indicators.crude_death_rate, 2) as crude_death_rate,
    round(indicators.net_migration_rate, 2) as net_migration_rate,
    round(indicators.total_fertility_rate, 3) as total_fertility_rate,
    round(indicators.mean_age_at_childbearing, 2) as mean_age_at_childbearing,
    round(indicators.life_expectancy_male, 2) as life_expectancy_male,
    round(indicators.life_expectancy_female, 2) as life_expectancy_female,
    round(indicators.life_expectancy_65_male, 2) as life_expectancy_65_male,
    round(indicators.life_expectancy_65_female, 2) as life_expectancy_65_female,
    round(indicators.mean_age, 2) as mean_age,
    round(indicators.share_under_20, 4) as share_under_20,
    round(indicators.share_65_plus, 4) as share_65_plus,
    round(indicators.ageing_index, 1) as ageing_index,
    round(indicators.dependency_index, 1) as dependency_index
from {{ ref('indicators') }} as indicators
inner join stocks using (scenario, area_code, year)
left join events using (scenario, area_code, year)
order by indicators.scenario, indicators.area_code, indicators.year
