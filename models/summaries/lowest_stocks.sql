{{ config(materialized='view', schema='work') }}

with stocks as (
    select
        'observed' as scenario,
        area_code,
        {{ model_year() }} as year,
        {{ model_month() }} as month,
        sex,
        age - age % 5 as age_from,
        sum(population) as population
    from {{ ref('population_estimates') }}
    group by all
    union all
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
),

parents as (
    select distinct
        stocks.scenario,
        areas.parent_code as area_code,
        stocks.year,
        stocks.month
    from stocks
    inner join {{ ref('stg_areas') }} as areas on stocks.area_code = areas.area_code
    where stocks.age_from = 0
)

select stocks.*
from stocks
anti join parents using (scenario, area_code, year, month)
