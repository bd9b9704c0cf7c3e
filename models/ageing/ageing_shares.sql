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
        year
    from judged
    qualify
        ({{ last_known('is_known', 'structure_years', 'area_code') }})
        or (not bool_or(is_known) over (partition by area_code) and year = max(year) over (partition by area_code))
)

select
    cells.area_code,
    cells.sex,
    bands.age_from,
    bands.age_to,
    coalesce(
        sum(cells.population_end) filter (where cells.age + 1 = bands.age_to)
        / nullif(round(sum(cells.population_end), 6), 0),
        1 / (bands.age_to - bands.age_from + 1)
    ) as ageing_share
from {{ ref('account_cells') }} as cells
inner join windows on cells.area_code = windows.area_code and cells.year = windows.year
inner join {{ ref('age_groups') }} as bands on cells.age + 1 between bands.age_from and bands.age_to
group by cells.area_code, cells.sex, bands.age_from, bands.age_to
