with pairs as (
    select
        'observed' as scenario,
        origin,
        destination,
        channel,
        year,
        moves
    from {{ ref('account_pairs') }}
    where moves is not null
    union all
    select
        scenario,
        origin,
        destination,
        channel,
        year,
        moves
    from {{ ref('projection') }}
    where part = 'pairs'
),

margins as (
    select
        'observed' as scenario,
        flows.area_code,
        flows.year,
        flows.channel,
        flows.direction,
        flows.moves,
        if(flows.basis = 'observed', 'observed', 'derived') as basis
    from {{ ref('account_flows') }} as flows
    inner join {{ ref('account_years') }} as years on flows.area_code = years.area_code and flows.year = years.year
    where years.is_published or flows.basis = 'observed'
    union all by name
    select
        *,
        'projected' as basis
    from {{ ref('projected_flows') }}
),

ends as (
    select
        scenario,
        year,
        channel,
        moves,
        unnest(['out', 'in']) as direction,
        unnest([origin, destination]) as area_code
    from pairs
),

paired as (
    select
        * exclude (moves),
        sum(moves) as moves
    from ends
    group by scenario, year, channel, direction, area_code
),

-- What pairs do not cover is given in total, with the other end named by where it lies.
totals as (
    select
        margins.scenario,
        margins.area_code,
        margins.year,
        margins.direction,
        case
            when margins.channel = 'abroad' then 'abroad'
            when margins.channel in ('within', 'across') and areas.is_in_region then 'rest_of_region'
            else 'rest_of_country'
        end as other_end,
        sum(margins.moves - coalesce(paired.moves, 0)) as moves,
        min(margins.basis) as basis
    from margins
    left join paired using (scenario, year, channel, direction, area_code)
    inner join {{ ref('stg_areas') }} as areas on margins.area_code = areas.area_code
    where paired.moves is null or margins.moves - paired.moves > if(margins.scenario = 'observed', 0.5, 1e-4)
    group by all
),

area_years as (
    select distinct
        scenario,
        area_code,
        year
    from margins
),

replacements as (
    select
        years.scenario,
        fixed.area_code,
        fixed.year,
        unnest(['in', 'out']) as direction,
        'fixed_population' as other_end,
        unnest([sum(fixed.immigration), sum(fixed.emigration)]) as moves,
        if(years.scenario = 'observed', 'derived', 'projected') as basis
    from {{ ref('fixed_cohorts') }} as fixed
    inner join area_years as years using (area_code, year)
    group by years.scenario, fixed.area_code, fixed.year
),

unpaired as (
    select * from totals
    union all by name
    select * from replacements
),

flows as (
    select
        scenario,
        origin as area_code,
        origin,
        destination,
        year,
        moves,
        if(scenario = 'observed', 'observed', 'projected') as basis
    from pairs
    union all
    select
        scenario,
        area_code,
        if(direction = 'out', area_code, other_end) as origin,
        if(direction = 'out', other_end, area_code) as destination,
        year,
        moves,
        basis
    from unpaired
)

select
    flows.scenario,
    areas.level,
    flows.origin,
    flows.destination,
    flows.year,
    flows.moves,
    flows.basis
from flows
inner join {{ ref('stg_areas') }} as areas on flows.area_code = areas.area_code
order by flows.scenario, areas.depth, flows.year, flows.origin, flows.destination
