{{ config(materialized='view', schema='work') }}

-- With birthdays spread evenly over the year, a death at the fraction a of an age falls in the calendar year after the
-- birthday with probability a. So ax, the mean of a, is the upper Lexis triangle's share of the risk of death.
with years as (
    select *
    from {{ ref('account_years') }}
    where is_before_base
    qualify {{ last_recent('has_death_cohorts', 3, 'area_code') }}
),

triangles as (
    select
        cells.area_code,
        cells.sex,
        cells.age,
        cells.population_start,
        sum(cells.deaths_at_age - cells.deaths) over younger + cells.deaths as upper_deaths,
        cells.deaths_at_age - upper_deaths as lower_deaths,
        lag(cells.population_end) over younger as population_next
    from {{ ref('account_cells') }} as cells
    semi join years using (area_code, year)
    window younger as (partition by cells.area_code, cells.year, cells.sex order by cells.age)
),

-- The two triangles belong to different cohorts, so each one's deaths are divided by its own cohort's size.
risks as (
    select
        area_code,
        sex,
        age,
        sum(upper_deaths + lower_deaths) as deaths,
        sum(upper_deaths) / nullif(sum(population_start + lower_deaths), 0) as upper_risk,
        sum(lower_deaths) / nullif(sum(population_next + lower_deaths), 0) as lower_risk
    from triangles
    where age between 0 and 99
    group by all
)

select
    risks.area_code,
    risks.sex,
    risks.age,
    risks.upper_risk / (risks.upper_risk + risks.lower_risk) as ax
from risks
cross join {{ ref('settings') }} as settings
where risks.deaths >= settings.min_events and risks.upper_risk > 0 and risks.lower_risk > 0
