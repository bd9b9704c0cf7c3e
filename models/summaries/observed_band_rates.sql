{{ config(materialized='view', schema='work') }}

-- The top area's rates, towards which sparse ones are shrunk. A person-year at the standard's rate keeps each above 0.
with top_rates as (
    select
        rates.year,
        rates.sex,
        rates.age,
        (rates.deaths + standard.rate) / (rates.exposure + 1) as rate
    from {{ ref('observed_death_rates') }} as rates
    inner join {{ ref('standard_schedules') }} as standard
        on standard.schedule = 'mortality' and rates.sex = standard.sex and rates.age = standard.age
    where rates.area_code = (
        select areas.area_code from {{ ref('stg_areas') }} as areas
        where areas.depth = 0
    )
),

-- A small area has the bands 0, 1-4, 5-9 and so on, and any other area single ages.
bands as (
    select
        rates.area_code,
        rates.year,
        rates.sex,
        if(
            rates.age > 0 and rates.area_code in (
                select years.area_code from {{ ref('account_years') }} as years
                where years.is_small_area
            ),
            greatest(rates.age - rates.age % 5, 1),
            rates.age
        ) as age_from,
        nullif(max(rates.age), 100) as age_to,
        sum(rates.deaths) as deaths,
        sum(rates.exposure) as exposure,
        sum((rates.exposure + 1e-6) * top_rates.rate) / sum(rates.exposure + 1e-6) as usual_rate
    from {{ ref('observed_death_rates') }} as rates
    inner join top_rates on rates.year = top_rates.year and rates.sex = top_rates.sex and rates.age = top_rates.age
    group by all
)

select
    bands.*,
    years.has_death_ages and years.has_population_ages as is_observed
from bands
inner join {{ ref('account_years') }} as years on bands.area_code = years.area_code and bands.year = years.year
where years.is_published
