select
    group_code,
    name,
    kind,
    area_code
from {{ ref('stg_area_groups') }}
where not is_split
