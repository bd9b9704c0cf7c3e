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
    deaths_at_age,
    abroad_in,
    abroad_out,
    outside_in,
    outside_out,
    within_in,
    within_out,
    across_in,
    across_out,
    edge_within_in,
    edge_within_out,
    edge_across_in,
    edge_across_out
from {{ ref('accounts') }}
where part = 'cells'
