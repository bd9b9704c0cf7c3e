select
    area_code,
    name,
    level,
    area_code as member_code
from {{ ref('stg_areas') }}
union all
select
    group_code as area_code,
    name,
    coalesce(kind, 'group') as level,
    area_code as member_code
from {{ ref('stg_area_groups') }}
where not is_split
