{{ config(schema='work') }}

-- Numbers stand for the flows in the next steps, which have a row for each sex and age.
with flows as (
    select distinct
        windows.area_code,
        areas.parent_code,
        windows.channel,
        windows.direction
    from {{ ref('migration_windows') }} as windows
    inner join {{ ref('stg_areas') }} as areas on windows.area_code = areas.area_code
)

select
    *,
    cast(row_number() over (order by area_code, channel, direction) as integer) as flow_number,
    cast(dense_rank() over (order by parent_code, channel, direction) as integer) as siblings_number
from flows
