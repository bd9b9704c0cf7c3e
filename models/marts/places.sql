select distinct
    places.area_code,
    places.name,
    places.level,
    areas.parent_code,
    areas.area_code is null as is_group
from {{ ref('reporting_areas') }} as places
left join {{ ref('stg_areas') }} as areas on places.area_code = areas.area_code
order by is_group, places.area_code
