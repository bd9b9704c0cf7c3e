{{ config(materialized='view', schema='work') }}

with five_year_groups as (
    select
        scenario,
        area_code,
        year,
        1 as month,
        sex,
        age_from - age_from % 5 as age_from,
        sum(population) as population
    from {{ ref('population_projection') }}
    group by all
)

{{ lowest_only('five_year_groups') }}
