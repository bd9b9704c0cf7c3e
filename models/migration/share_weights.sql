{{ config(schema='work') }}

{% set no_moves = 1e-6 %}

-- IGE 2010, "Proxección dos movementos migratorios", step 3 for immigration: an area's share is the mean of its yearly
-- shares of the siblings' total. That is its share of the mean moves, if each year is weighted by the mean total over
-- that year's total.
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
        sum(totals.total) over flow / count_if(totals.total > {{ no_moves }}) over flow as mean_total,
        case
            -- Flows that no row counts were derived from net migration, which weights would change.
            when not bool_or(totals.is_counted) over flow then 1
            when totals.total <= {{ no_moves }} then 0
            else mean_total / totals.total
        end as weight
    from totals
    inner join {{ ref('migration_windows') }} as windows using (area_code, channel, direction, year)
    where windows.in_window
    window flow as (partition by area_code, channel, direction)
)

select
    area_code,
    channel,
    direction,
    year,
    windows.in_window,
    windows.is_recent,
    weights.weight
from {{ ref('migration_windows') }} as windows
left join weights using (area_code, channel, direction, year)
