-- Sorted by area, so that the table compresses well.
with stocks as (
    select
        lists.*,
        areas.level
    from {{ ref('account_stock_lists') }} as lists
    inner join {{ ref('stg_areas') }} as areas on lists.area_code = areas.area_code
    order by areas.depth, lists.area_code, lists.reference_date, lists.sex
)

select
    area_code,
    level,
    reference_date,
    sex,
    cast(unnest(range(101)) as integer) as age,
    {{ rounded('unnest(populations)') }} as population,
    if(unnest(are_observed), 'observed', 'derived') as basis,
    status
from stocks
