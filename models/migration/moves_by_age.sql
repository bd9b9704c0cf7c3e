{{ config(materialized='view', schema='work') }}

-- The accounts store a flow's year as lists: men aged 0 to 100, and then women. This view has a row for each sex and
-- age. The other columns are joined first, so that a query that filters on them unpacks only the years that it needs.
with flow_years as (
    select
        lists.*,
        years.parent_code,
        years.depth,
        windows.in_window,
        windows.is_recent,
        windows.weight
    from {{ ref('account_move_ages') }} as lists
    inner join {{ ref('account_years') }} as years using (area_code, year)
    left join {{ ref('share_weights') }} as windows using (area_code, channel, direction, year)
    where years.is_before_base
    -- A mean over years needs much less memory if each flow's years are together.
    order by lists.area_code, lists.channel, lists.direction, lists.year
)

select
    * exclude (moves_by_age, exposure_by_age),
    unnest(repeat(['M'], 101) || repeat(['F'], 101)) as sex,
    cast(unnest(range(101) || range(101)) as integer) as age,
    unnest(moves_by_age) as moves,
    unnest(exposure_by_age) as exposure
from flow_years
