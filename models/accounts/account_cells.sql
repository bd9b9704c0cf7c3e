{{ config(materialized='view', schema='work') }}

select
    area_code,
    year,
    sex,
    age,
    if(age < 0, 0, cohort_start) as population_start,
    if(age < 0, cohort_start, 0) as births,
    deaths,
    immigration,
    emigration,
    internal_in,
    internal_out,
    population_end,
    exposure,
    births_at_age,
    deaths_at_age
from {{ ref('accounts') }}
where part = 'cells'
