select
    stocks.area_code,
    stocks.sex,
    stocks.age,
    greatest(stocks.population - coalesce(fixed.population_start, 0), 0) as population
from {{ ref('account_stocks') }} as stocks
left join {{ ref('fixed_cohorts') }} as fixed using (area_code, year, sex, age)
cross join {{ ref('settings') }} as settings
where stocks.year = settings.base_year and stocks.month = 1
