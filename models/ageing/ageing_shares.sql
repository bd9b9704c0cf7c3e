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

structure as (
    select
        cells.area_code,
        windows.depth,
        cells.sex,
        bands.age_from,
        bands.age_to,
        avg(cells.population_end) filter (where cells.age + 1 = bands.age_to) as top_age,
        avg(cells.population_end) * (bands.age_to - bands.age_from + 1) as population
    from {{ ref('account_cells') }} as cells
    inner join windows on cells.area_code = windows.area_code and cells.year = windows.year
    inner join {{ ref('age_groups') }} as bands on cells.age + 1 between bands.age_from and bands.age_to
    group by cells.area_code, windows.depth, cells.sex, bands.age_from, bands.age_to
),

-- In a handful of people the top age may be empty, and the group would never age. A thin group is topped up
-- with people of the whole level's structure.
topped_up as (
    select
        structure.*,
        greatest(4 * settings.min_events - structure.population, 0) as added,
        (sum(structure.top_age) over band + 1) / (
            sum(structure.population) over band + structure.age_to - structure.age_from + 1
        ) as usual_share
    from structure
    cross join {{ ref('settings') }} as settings
    window band as (partition by structure.depth, structure.sex, structure.age_from)
)

select
    area_code,
    sex,
    age_from,
    age_to,
    (top_age + added * usual_share) / (population + added) as ageing_share,
    added / (population + added) as borrowed_share
from topped_up
