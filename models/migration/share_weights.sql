{{ config(materialized='view', schema='work') }}

-- The documents average each year's shares. That is a mean of the moves, weighted by the inverse of the siblings' total.
with totals as (
    select
        windows.area_code,
        windows.channel,
        windows.direction,
        windows.year,
        sum(flows.moves) over siblings as total,
        -- In flows that nobody counted only the net is real, and weights would change it.
        areas.depth > 0 and bool_or(windows.basis = 'observed') over flow as is_shared_out
    from {{ ref('migration_windows') }} as windows
    inner join {{ ref('account_flows') }} as flows using (area_code, channel, direction, year)
    inner join {{ ref('stg_areas') }} as areas on windows.area_code = areas.area_code
    where windows.in_window
    window
        flow as (partition by areas.parent_code, windows.channel, windows.direction),
        siblings as (partition by areas.parent_code, windows.channel, windows.direction, windows.year)
)

select
    area_code,
    channel,
    direction,
    year,
    case
        when not is_shared_out then 1
        when total > 1e-6 then avg(total) over flow * count(*) over flow / count_if(total > 1e-6) over flow / total
        else 0
    end as weight
from totals
window flow as (partition by area_code, channel, direction)
