-- Not in IGE's documents: the crude rates of the recent years, which the projection has if it holds migration constant.
with flows as (
    select
        flows.area_code,
        years.parent_code,
        flows.direction,
        avg(flows.moves / greatest(years.exposure, 1)) as rate,
        avg(years.exposure) as exposure,
        bool_or(flows.basis = 'observed' and flows.moves > 0) as is_counted
    from {{ ref('account_flows') }} as flows
    inner join {{ ref('migration_windows') }} as windows using (area_code, channel, direction, year)
    inner join {{ ref('account_years') }} as years on flows.area_code = years.area_code and flows.year = years.year
    where windows.is_recent
    group by flows.area_code, years.parent_code, flows.direction, flows.channel
),

areas as (
    select
        area_code,
        parent_code,
        sum(rate) filter (where direction = 'in') as arrival_rate,
        sum(rate) filter (where direction = 'out') as departure_rate,
        avg(exposure) as exposure,
        bool_or(is_counted) as is_counted
    from flows
    group by area_code, parent_code
)

select
    area_code,
    arrival_rate,
    departure_rate,
    {{ differential('arrival_rate - departure_rate', 'parent_code') }} as held_rate,
    bool_or(is_counted) over (partition by parent_code) as siblings_are_counted
from areas
