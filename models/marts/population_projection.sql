select
    scenario,
    area_code,
    level,
    year,
    sex,
    age_from,
    nullif(age_to, 999) as age_to,
    population
from {{ ref('projection') }}
where part = 'stocks'
