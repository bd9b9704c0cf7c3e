select
    flows.area_code,
    years.parent_code,
    flows.year,
    years.exposure,
    sum(if(flows.direction = 'in', flows.moves, -flows.moves)) as net_migration,
    net_migration / greatest(years.exposure, 1) as net_rate,
    bool_and(flows.basis != 'borrowed') as is_known
from {{ ref('account_flows') }} as flows
inner join {{ ref('account_years') }} as years on flows.area_code = years.area_code and flows.year = years.year
where years.is_before_base
group by flows.area_code, years.parent_code, flows.year, years.exposure
