select
    area_code,
    year,
    sex,
    age_from,
    cohort_rate,
    period_rate
from {{ ref('mortality_fit') }}
where part = 'rates'
