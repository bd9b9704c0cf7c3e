select
    stocks.scenario,
    stocks.area_code,
    areas.level,
    stocks.year,
    stocks.sex,
    stocks.age_from,
    nullif(stocks.age_to, 999) as age_to,
    stocks.population
from {{ ref('projection') }} as stocks
inner join {{ ref('stg_areas') }} as areas on stocks.area_code = areas.area_code
where stocks.part = 'stocks'
