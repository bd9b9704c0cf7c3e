-- From the base year on, the single ages of each projected age group sum to it.
with januaries as (
    select
        ages.scenario,
        ages.area_code,
        ages.year,
        ages.sex,
        list(ages.population order by ages.age) as populations
    from {{ ref('population_by_age') }} as ages
    inner join {{ ref('settings') }} as settings on ages.year >= settings.base_year
    group by all
)

select projected.*
from {{ ref('population_projection') }} as projected
left join januaries using (scenario, area_code, year, sex)
where not coalesce(
    abs(
        {{ sum_of_ages('januaries.populations', 'projected.age_from', 'coalesce(projected.age_to, 100)') }}
        - projected.population
    ) <= 0.001,
    false
)
