select * exclude (is_split)
from {{ ref('area_members') }}
where not is_split
