-- The projection starts from the base estimate, runs for the whole horizon, and no one is lost between years.
with stocks as (
    select
        scenario,
        area_code,
        year,
        sex,
        sum(population) as population,
        sum(population * age_from) as ages
    from {{ ref('population_projection') }}
    group by all
),

components as (
    select
        scenario,
        area_code,
        year,
        sex,
        sum(population_start) as population_start,
        sum(population_start * age_from) as ages,
        sum(population_end) as population_end
    from {{ ref('projection_components') }}
    group by all
),

base as (
    select
        estimates.area_code,
        estimates.sex,
        sum(estimates.population) as population
    from {{ ref('population_estimates') }} as estimates
    cross join {{ ref('settings') }} as settings
    where estimates.reference_date = {{ reference_date('settings.base_year', 1) }}
    group by all
)

select stocks.*
from stocks
cross join {{ ref('settings') }} as settings
left join components as leaving using (scenario, area_code, year, sex)
left join components as arriving
    on
        stocks.scenario = arriving.scenario
        and stocks.area_code = arriving.area_code
        and stocks.year = arriving.year + 1
        and stocks.sex = arriving.sex
left join base on stocks.area_code = base.area_code and stocks.sex = base.sex
where not coalesce(
    abs(stocks.population - if(stocks.year = settings.base_year, base.population, arriving.population_end)) <= 0.001
    and (
        stocks.year = settings.base_year + settings.horizon
        or (abs(stocks.population - leaving.population_start) <= 0.001 and abs(stocks.ages - leaving.ages) <= 0.1)
    ),
    false
)
