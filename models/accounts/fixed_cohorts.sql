select
    area_code,
    year,
    sex,
    age,
    cohort_start as population_start,
    immigration,
    emigration,
    population_end
from {{ ref('accounts') }}
where part = 'fixed'
