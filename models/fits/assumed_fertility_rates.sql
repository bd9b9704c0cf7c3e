select
    area_code,
    year,
    age_from,
    rate
from {{ ref('fertility_fit') }}
where part = 'rates'
