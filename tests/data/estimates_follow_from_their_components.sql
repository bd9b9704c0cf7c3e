-- Each year's cohorts start from one 1 January and end in the next.
with januaries as (
    select
        area_code,
        {{ model_year() }} as year,
        sex,
        age,
        population
    from {{ ref('population_estimates') }}
    where {{ model_month() }} = 1
),

components as (
    select
        area_code,
        year,
        sex,
        age_from,
        population_start,
        population_end
    from {{ ref('estimate_components') }}
),

ends as (
    select
        area_code,
        year + 1 as year,
        sex,
        least(age_from + 1, 100) as age,
        sum(population_end) as population
    from components
    group by all
),

claims as (
    select * from ends
    union all
    select * exclude (population_end) from components
    where age_from >= 0
)

select claims.*
from claims
left join januaries using (area_code, year, sex, age)
where not coalesce(abs(claims.population - januaries.population) <= 0.001, false)
