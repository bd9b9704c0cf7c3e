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

starts as (
    select
        area_code,
        year,
        sex,
        age_from as age,
        population_start as population
    from {{ ref('estimate_components') }}
    where age_from >= 0
),

ends as (
    select
        area_code,
        year + 1 as year,
        sex,
        age_from + 1 as age,
        population_end as population
    from {{ ref('estimate_components') }}
    where age_from < 99
),

-- The two oldest cohorts end in the open group.
open_ends as (
    select
        area_code,
        year + 1 as year,
        sex,
        100 as age,
        sum(population_end) as population
    from {{ ref('estimate_components') }}
    where age_from >= 99
    group by all
),

claims as (
    select * from starts
    union all
    select * from ends
    union all
    select * from open_ends
)

select claims.*
from claims
left join januaries using (area_code, year, sex, age)
where not coalesce(abs(claims.population - januaries.population) <= 0.001, false)
