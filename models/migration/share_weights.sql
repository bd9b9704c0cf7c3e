{{ config(schema='work') }}

-- The documents average each year's shares. That is a mean of the moves, weighted by one over the siblings' total.
with totals as (
    select
        flows.area_code,
        flows.channel,
        flows.direction,
        flows.year,
        sum(flows.moves) over siblings as total,
        areas.depth > 0 and bool_or(flows.basis = 'observed') over siblings as is_counted
    from {{ ref('account_flows') }} as flows
    inner join {{ ref('stg_areas') }} as areas on flows.area_code = areas.area_code
    window siblings as (partition by areas.parent_code, flows.channel, flows.direction, flows.year)
),

weights as (
    select
        area_code,
        channel,
        direction,
        year,
        case
            -- In flows that nobody counted only the net is real, and weights would change it.
            when not bool_or(totals.is_counted) over flow then 1
            when totals.total <= 1e-6 then 0
            else sum(totals.total) over flow / count_if(totals.total > 1e-6) over flow / totals.total
        end as weight
    from totals
    inner join {{ ref('migration_windows') }} as windows using (area_code, channel, direction, year)
    where windows.in_window
    window flow as (partition by area_code, channel, direction)
)

select
    windows.*,
    flows.flow_number,
    flows.siblings_number,
    weights.weight
from {{ ref('migration_windows') }} as windows
inner join {{ ref('numbered_flows') }} as flows using (area_code, channel, direction)
left join weights using (area_code, channel, direction, year)
order by flows.flow_number, windows.year
