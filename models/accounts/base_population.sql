with stocks as (
    select
        lists.area_code,
        lists.year,
        lists.sex,
        cast(unnest(range(101)) as integer) as age,
        unnest(lists.populations) as population
    from {{ ref('account_stock_lists') }} as lists
    inner join {{ ref('settings') }} as settings on lists.year = settings.base_year
    where lists.month = 1
)

select
    stocks.area_code,
    stocks.sex,
    stocks.age,
    greatest(stocks.population - coalesce(fixed.population_start, 0), 0) as population
from stocks
left join {{ ref('fixed_cohorts') }} as fixed using (area_code, year, sex, age)
