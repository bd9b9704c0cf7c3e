{{ config(materialized='view', schema='work') }}

select
    scenario,
    area_code,
    year,
    sex,
    age_from,
    nullif(age_to, 999) as age_to,
    if(age_from < 0, 0, cohort_start) as population_start,
    if(age_from < 0, cohort_start, 0) as births,
    deaths,
    immigration,
    emigration,
    internal_in,
    internal_out,
    adjustment,
    population_end,
    exposure,
    death_rate,
    fertility_rate,
    women
from {{ ref('projection') }}
where part = 'cells'
