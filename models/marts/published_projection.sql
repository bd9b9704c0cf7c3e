with stocks as (
    {{ summed_upwards(ref('rounded_projection')) }}
)

select
    scenario,
    area_code,
    name,
    level,
    year,
    sex,
    age_from,
    age_to,
    population
from stocks
order by scenario, area_code, year, sex, age_from
