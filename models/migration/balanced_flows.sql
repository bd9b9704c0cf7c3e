-- Not in IGE's documents: below the top, a flow of unknown age is fitted together with those of the area's siblings,
-- so that the correction factors leave the area's net migration by age as it was.
select
    flows.area_code,
    flows.channel,
    flows.direction,
    not flows.has_move_ages and areas.depth > 0 as is_balanced
from {{ ref('counted_flows') }} as flows
inner join {{ ref('stg_areas') }} as areas on flows.area_code = areas.area_code
