{{ config(materialized='view', schema='work') }}

with stocks as not materialized (
    select
        *,
        1 as month
    from {{ ref('population_projection') }}
),

lowest as (
    {{ lowest_only('stocks') }}
)

select
    scenario,
    area_code,
    year,
    month,
    sex,
    age_from - age_from % 5 as age_from,
    sum(population) as population
from lowest
group by all
