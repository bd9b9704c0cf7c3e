select
    area_code,
    name,
    level,
    parent_code
from {{ ref('stg_areas') }}
