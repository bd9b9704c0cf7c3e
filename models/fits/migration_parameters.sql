select
    model,
    area_code,
    sex,
    age,
    year,
    parameter,
    value
from {{ ref('migration_fit') }}
where part = 'parameters'
