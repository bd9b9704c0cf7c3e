select
    cells.area_code,
    areas.level,
    cells.year,
    cells.sex,
    cells.age_from,
    cells.age_to,
    {{ rounded('cells.population_start') }} as population_start,
    {{ rounded('cells.births') }} as births,
    {{ rounded('cells.deaths') }} as deaths,
    {{ rounded('cells.immigration') }} as immigration,
    {{ rounded('cells.emigration') }} as emigration,
    {{ rounded('cells.internal_in') }} as internal_in,
    {{ rounded('cells.internal_out') }} as internal_out,
    {{ rounded('cells.adjustment') }} as adjustment,
    {{ rounded('cells.population_end') }} as population_end
from {{ ref('estimated_cohorts') }} as cells
inner join {{ ref('stg_areas') }} as areas on cells.area_code = areas.area_code
order by cells.area_code, cells.year, cells.sex, cells.age_from
