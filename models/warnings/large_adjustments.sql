{{ config(materialized='view', schema='work') }}

select
    'large_adjustment' as warning,
    if(scenario = 'observed', 'estimates', 'controls') as subject,
    area_code,
    year,
    adjustment as found,
    population as expected,
    abs(adjustment) / greatest(0.02 * population, 100) as excess
from {{ ref('indicators') }}
where scenario in ('observed', 'central') and excess > 1
