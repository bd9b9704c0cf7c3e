-- IGE 2010, "Movementos co estranxeiro", step 1 for immigration: the end of the observed series, where the cubic
-- starts.
select
    sum(flows.moves) filter (where flows.year = settings.base_year - 1) as last_moves,
    last_moves - sum(flows.moves) filter (where flows.year = settings.base_year - 2) as slope
from {{ ref('account_flows') }} as flows
inner join {{ ref('stg_areas') }} as areas on flows.area_code = areas.area_code
cross join {{ ref('settings') }} as settings
where areas.depth = 0 and flows.channel = 'abroad' and flows.direction = 'in' and flows.basis != 'borrowed'
