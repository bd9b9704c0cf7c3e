with flows as (
    select
        area_code,
        year,
        sum(if(direction = 'in', moves, -moves)) as net_migration,
        bool_and(basis != 'borrowed') as is_known
    from {{ ref('account_flows') }}
    group by all
),

rates as (
    select
        years.area_code,
        years.parent_code,
        years.year,
        years.exposure,
        flows.is_known,
        flows.net_migration,
        years.natural_change,
        flows.net_migration / greatest(years.exposure, 1) as net_rate
    from flows
    inner join {{ ref('account_years') }} as years on flows.area_code = years.area_code and flows.year = years.year
    where years.is_before_base
)

-- A differential is an area's rate less its parent's. The top area has only its own.
select
    *,
    {{ differential('net_migration / greatest(exposure, 1)', 'parent_code, year') }} as net_differential,
    {{ differential('(net_migration + natural_change) / greatest(exposure, 1)', 'parent_code, year') }}
        as growth_differential
from rates
