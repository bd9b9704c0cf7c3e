select
    stocks.area_code,
    areas.level,
    {{ reference_date('stocks.year', 'stocks.month') }} as reference_date,
    stocks.sex,
    stocks.age,
    stocks.population,
    if(stocks.is_observed, 'observed', 'derived') as basis,
    if(stocks.is_provisional, 'provisional', 'definitive') as status
from {{ ref('account_stocks') }} as stocks
inner join {{ ref('stg_areas') }} as areas on stocks.area_code = areas.area_code
cross join {{ ref('settings') }} as settings
