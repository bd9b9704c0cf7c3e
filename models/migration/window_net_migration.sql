with years as (
    select distinct
        area_code,
        year
    from {{ ref('migration_windows') }}
    where in_window
)

select
    cells.area_code,
    cells.sex,
    cells.age,
    count(*) as years,
    avg(cells.immigration + cells.internal_in) as arrivals,
    avg(cells.emigration + cells.internal_out) as departures,
    avg(cells.population_start + cells.births + cells.population_end) / 2 as exposure
from {{ ref('account_cells') }} as cells
inner join years on cells.area_code = years.area_code and cells.year = years.year
group by all
