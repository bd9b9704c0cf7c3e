{% set long_run_years = 12 %}
{% set recent_weight = 0.5 %}

with yearly as (
    select
        flows.area_code,
        years.parent_code,
        flows.year,
        years.exposure,
        sum(if(flows.direction = 'in', flows.moves, -flows.moves)) as net,
        bool_or(flows.basis != 'borrowed' and flows.moves > 0) as is_known
    from {{ ref('account_flows') }} as flows
    inner join {{ ref('account_years') }} as years on flows.area_code = years.area_code and flows.year = years.year
    cross join {{ ref('settings') }} as settings
    where years.is_before_base and years.exposure > 0 and settings.steady_net_migration
    group by all
),

-- An area's net rate less its parent's. The top area has only its own.
differentials as (
    select
        *,
        net / exposure - if(parent_code is null, 0, sum(net) over siblings / sum(exposure) over siblings) as rate
    from yearly
    window siblings as (partition by parent_code, year)
    qualify {{ last_known('is_known', long_run_years, 'area_code') }}
),

-- Huber's weights: a year further from the median than one robust standard deviation counts as if it were there.
weighted as (
    select
        *,
        least((1.4826 * mad(rate) over area + 1e-9) / (abs(rate - median(rate) over area) + 1e-9), 1) as weight,
        pow({{ recent_weight }}, row_number() over (area order by year desc)) as recency
    from differentials
    window area as (partition by area_code)
),

outlook as (
    select
        area_code,
        -- Few years and few people are little evidence that an area differs from its parent.
        if(parent_code is null, 1, count(*) / (count(*) + 2) * avg(exposure) / (avg(exposure) + 100)) as credibility,
        credibility * weighted_avg(rate, weight * recency) as recent_rate,
        credibility * weighted_avg(rate, weight) as long_run_rate
    from weighted
    group by area_code, parent_code
),

-- What the windows alone would project.
held_flows as (
    select
        flows.area_code,
        years.parent_code,
        flows.direction,
        avg(flows.moves / greatest(years.exposure, 1)) as rate,
        avg(years.exposure) as exposure
    from {{ ref('account_flows') }} as flows
    inner join {{ ref('migration_windows') }} using (area_code, channel, direction, year)
    inner join {{ ref('account_years') }} as years on flows.area_code = years.area_code and flows.year = years.year
    where migration_windows.is_recent and flows.area_code in (select outlook.area_code from outlook)
    group by flows.area_code, years.parent_code, flows.direction, flows.channel
),

held as (
    select
        area_code,
        parent_code,
        sum(rate) filter (where direction = 'in') as arrival_rate,
        sum(rate) filter (where direction = 'out') as departure_rate,
        avg(exposure) as exposure
    from held_flows
    group by area_code, parent_code
),

held_differentials as (
    select
        * exclude (parent_code, exposure),
        arrival_rate - departure_rate - if(
            parent_code is null,
            0,
            sum((arrival_rate - departure_rate) * exposure) over siblings / sum(exposure) over siblings
        ) as held_rate
    from held
    window siblings as (partition by parent_code)
)

select
    outlook.*,
    held.arrival_rate,
    held.departure_rate,
    held.held_rate
from outlook
inner join held_differentials as held on outlook.area_code = held.area_code
