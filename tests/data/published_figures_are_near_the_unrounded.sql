-- Each of the lowest areas' cells is within one person, and single ages add up to their groups.
with unrounded as (
    select * from {{ ref('lowest_estimates') }}
    union all
    select * from {{ ref('lowest_projection') }}
),

single_ages as (
    select
        'observed' as scenario,
        area_code,
        {{ model_year() }} as year,
        {{ model_month() }} as month,
        sex,
        age_from - age_from % 5 as age_from,
        sum(population) as population
    from {{ ref('published_estimates_single_age') }}
    group by all
)

select unrounded.*
from unrounded
left join {{ ref('whole_stocks') }} as published using (scenario, area_code, year, month, sex, age_from)
left join single_ages using (scenario, area_code, year, month, sex, age_from)
where
    not coalesce(abs(published.population - unrounded.population) < 1, false)
    or single_ages.population != published.population
