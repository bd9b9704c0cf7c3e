select
    scenario,
    area_code,
    name,
    level,
    year,
    sex,
    age_from,
    age_to,
    population
from {{ ref('whole_stocks') }}
where scenario != 'observed'
order by scenario, area_code, year, sex, age_from
