-- Up to the base the series has the estimates, and after it the projection, even where there are later estimates.
with scenarios as (
    select distinct scenario from {{ ref('projected_age_lists') }}
),

-- Each list has the ages 0 to 100. An age is direct if that very age was observed or projected.
januaries as (
    select
        scenarios.scenario,
        stocks.area_code,
        stocks.year,
        stocks.sex,
        stocks.populations,
        stocks.are_observed as are_direct,
        false as is_projected
    from {{ ref('account_stock_lists') }} as stocks
    cross join scenarios
    inner join {{ ref('settings') }} as settings on stocks.year <= settings.base_year
    where stocks.month = 1
    union all
    select
        scenario,
        area_code,
        year,
        sex,
        populations,
        are_projected as are_direct,
        true as is_projected
    from {{ ref('projected_age_lists') }}
),

-- An area is its own one member. Sorted by area, so that the table compresses well.
members as (
    select
        januaries.* exclude (januaries.area_code),
        places.area_code,
        places.level,
        places.area_code != places.member_code as is_group
    from januaries
    inner join {{ ref('reporting_areas') }} as places on januaries.area_code = places.member_code
    order by januaries.scenario, places.area_code, januaries.year, januaries.sex, places.member_code
),

ages as not materialized (
    select
        * exclude (populations, are_direct),
        cast(unnest(range(101)) as integer) as age,
        unnest(populations) as population,
        unnest(are_direct) as is_direct
    from members
),

areas_and_groups as (
    select * exclude (is_group) from ages
    where not is_group
    union all by name
    select
        * exclude (is_group, population, is_direct),
        sum(population) as population,
        bool_and(is_direct) as is_direct
    from ages
    where is_group
    group by all
)

select
    scenario,
    area_code,
    level,
    year,
    sex,
    age,
    {{ rounded('population') }} as population,
    case when not is_direct then 'derived' when is_projected then 'projected' else 'observed' end as basis,
    is_projected
from areas_and_groups
