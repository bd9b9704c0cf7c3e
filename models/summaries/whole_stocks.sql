{{ config(schema='work') }}

with ancestors as (
    select
        area_code as lowest_code,
        unnest(ancestor_codes) as area_code
    from {{ ref('stg_areas') }}
),

summed as (
    select
        stocks.scenario,
        ancestors.area_code,
        stocks.year,
        stocks.month,
        stocks.sex,
        stocks.age_from,
        sum(stocks.population) as population
    from {{ ref('rounded_stocks') }} as stocks
    inner join ancestors on stocks.area_code = ancestors.lowest_code
    group by all
)

select
    summed.scenario,
    areas.area_code,
    areas.name,
    areas.level,
    summed.year,
    summed.month,
    summed.sex,
    summed.age_from,
    nullif(summed.age_from + 4, 104) as age_to,
    cast(sum(summed.population) as bigint) as population
from summed
inner join {{ ref('reporting_areas') }} as areas on summed.area_code = areas.member_code
group by all
