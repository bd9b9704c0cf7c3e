{{ config(materialized='view', schema='work') }}

-- Each area and each group with the areas that it is made of. An area is its own one member.
select
    area_code,
    name,
    level,
    area_code as member_code,
    false as is_split
from {{ ref('stg_areas') }}
union all
select
    group_code as area_code,
    name,
    coalesce(kind, 'group') as level,
    area_code as member_code,
    is_split
from {{ ref('stg_area_groups') }}
