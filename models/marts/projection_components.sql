select
    cells.scenario,
    cells.area_code,
    areas.level,
    cells.year,
    cells.sex,
    cells.age_from,
    cells.age_to,
    cells.population_start,
    cells.births,
    cells.deaths,
    cells.immigration,
    cells.emigration,
    cells.internal_in,
    cells.internal_out,
    cells.adjustment,
    cells.population_end
from {{ ref('projected_cells') }} as cells
inner join {{ ref('stg_areas') }} as areas on cells.area_code = areas.area_code
