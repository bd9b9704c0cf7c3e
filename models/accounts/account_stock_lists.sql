{{ config(materialized='view', schema='work') }}

-- Each list has the ages 0 to 100.
select
    stocks.area_code,
    stocks.year,
    stocks.month,
    {{ reference_date('stocks.year', 'stocks.month') }} as reference_date,
    stocks.sex,
    if(stocks.is_provisional, 'provisional', 'definitive') as status,
    stocks.populations,
    stocks.are_observed
from {{ ref('accounts') }} as stocks
cross join {{ ref('settings') }} as settings
where stocks.part = 'stocks'
