select
    stocks.area_code,
    stocks.sex,
    stocks.age,
    stocks.population
from {{ ref('account_stocks') }} as stocks
cross join {{ ref('settings') }} as settings
where stocks.year = settings.base_year and stocks.month = 1
