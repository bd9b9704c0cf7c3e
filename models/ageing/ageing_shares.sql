-- IGE 2012, section 4, "Procedimiento de cálculo": R, the share of a comarca's age group that belongs to the next group
-- a year later. It is the share of the group's last single age in the mean observed structure.
with judged as (
    select
        years.*,
        settings.structure_years,
        years.has_end_ages and years.year + 1 >= coalesce(settings.structure_first_year, years.year) as is_known
    from {{ ref('account_years') }} as years
    cross join {{ ref('settings') }} as settings
    where years.is_before_base and years.is_small_area
),

-- The Januaries with known ages, each as the end of a year. Where there are none, the base.
windows as (
    select
        area_code,
        depth,
        year
    from judged
    qualify
        ({{ last_known('is_known', 'structure_years', 'area_code') }})
        or (not bool_or(is_known) over (partition by area_code) and year = max(year) over (partition by area_code))
),

-- A cohort ends the year one year older than it began.
mean_structure as (
    select
        cells.area_code,
        windows.depth,
        cells.sex,
        cells.age + 1 as age,
        avg(cells.population_end) as population
    from {{ ref('account_cells') }} as cells
    inner join windows using (area_code, year)
    group by all
),

-- Nobody leaves the open group, so it has no row.
grouped as (
    select
        ages.area_code,
        ages.depth,
        ages.sex,
        age_groups.age_from,
        age_groups.age_to,
        count(*) as ages,
        sum(ages.population) filter (where ages.age = age_groups.age_to) as last_age,
        sum(ages.population) as population
    from mean_structure as ages
    inner join {{ ref('age_groups') }} as age_groups on ages.age between age_groups.age_from and age_groups.age_to
    group by all
),

-- Not in the document: a small group whose last age is empty would never age, so it is topped up with people who have
-- the structure of the whole level. That structure has one more person at each age, so that it is never empty either.
topped_up as (
    select
        grouped.*,
        greatest(4 * settings.min_events - grouped.population, 0) as added,
        (sum(grouped.last_age) over whole_level + 1) / (sum(grouped.population) over whole_level + grouped.ages)
            as level_share
    from grouped
    cross join {{ ref('settings') }} as settings
    window whole_level as (partition by grouped.depth, grouped.sex, grouped.age_from)
)

select
    area_code,
    sex,
    age_from,
    age_to,
    (last_age + added * level_share) / (population + added) as ageing_share,
    added / (population + added) as borrowed_share
from topped_up
