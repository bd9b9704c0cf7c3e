select
    scenario,
    level,
    area_code as parent_code,
    year,
    component,
    sex,
    age_from,
    {{ rounded('factor') }} as factor
from {{ ref('projection') }}
where part = 'factors'
