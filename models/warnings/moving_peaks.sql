{{ config(materialized='view', schema='work') }}

{% set peak = 1.3 %}
{% set least_people = 100 %}

-- A five-year group is a peak if its ratio to the groups ten years either side exceeds the parent's ratio.
with age_groups as (
    select
        stocks.area_code,
        stocks.year - settings.base_year as years_ahead,
        stocks.age_from,
        sum(stocks.population) as population
    from {{ ref('whole_stocks') }} as stocks
    cross join {{ ref('settings') }} as settings
    where
        stocks.month = 1 and stocks.age_from <= 60
        and (
            (stocks.scenario = 'central' and stocks.year - settings.base_year in (0, 5, 10))
            or (stocks.scenario = 'observed' and stocks.year = settings.base_year - 5)
        )
    group by all
),

shapes as (
    select
        *,
        2 * population / nullif(lag(population, 2) over ages + lead(population, 2) over ages, 0) as prominence
    from age_groups
    window ages as (partition by area_code, years_ahead order by age_from)
),

peaks as (
    select
        own.area_code,
        own.years_ahead,
        own.age_from,
        own.population,
        own.prominence / if(areas.depth = 0, 1, nullif(parents.prominence, 0)) as height
    from shapes as own
    inner join {{ ref('stg_areas') }} as areas on own.area_code = areas.area_code
    left join shapes as parents
        on
            areas.parent_code = parents.area_code
            and own.years_ahead = parents.years_ahead
            and own.age_from = parents.age_from
),

-- Only known ages can show a peak. With no past, a peak of young adults below the top is taken to be lasting.
lasting as (
    select base.*
    from peaks as base
    inner join {{ ref('stg_areas') }} as areas on base.area_code = areas.area_code
    left join peaks as past
        on base.area_code = past.area_code and base.age_from = past.age_from and past.years_ahead = -5
    where
        base.years_ahead = 0 and base.age_from between 15 and 35 and base.height > {{ peak }}
        and base.population * (1 - 1 / base.height) > {{ least_people }}
        and base.area_code in (
            select years.area_code from {{ ref('account_years') }} as years
            where years.has_population_ages
        )
        and coalesce(past.height > {{ peak }}, areas.depth > 0 and base.age_from < 30)
)

select
    'moving_peak' as warning,
    cast(later.age_from as text) || '-' || (later.age_from + 4) as subject,
    lasting.area_code,
    settings.base_year + later.years_ahead as year,
    later.population as found,
    formerly.population as expected,
    (later.height / formerly.height - 1) / ({{ peak }} - 1) as excess
from lasting
inner join peaks as later
    on
        lasting.area_code = later.area_code
        and later.years_ahead > 0
        and later.age_from = lasting.age_from + later.years_ahead
inner join peaks as formerly
    on later.area_code = formerly.area_code and later.age_from = formerly.age_from and formerly.years_ahead = 0
cross join {{ ref('settings') }} as settings
where later.height > 1.15 and later.population > 1.15 * formerly.population and excess > 1
