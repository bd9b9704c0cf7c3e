select
    stocks.area_code,
    areas.level,
    stocks.reference_date,
    stocks.sex,
    cast(unnest(range(101)) as integer) as age,
    unnest(stocks.populations) as population,
    if(unnest(stocks.are_observed), 'observed', 'derived') as basis,
    stocks.status
from {{ ref('account_stock_lists') }} as stocks
inner join {{ ref('stg_areas') }} as areas on stocks.area_code = areas.area_code
