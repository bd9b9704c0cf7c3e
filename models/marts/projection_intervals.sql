with groups as (
    select
        totals.scenario,
        areas.area_code,
        areas.level,
        totals.year,
        unnest(['total', '0-19', '20-64', '65+']) as age_group,
        unnest([
            sum(totals.population),
            sum(totals.under_20),
            greatest(sum(totals.population - totals.under_20 - totals.from_65), 0),
            sum(totals.from_65)
        ]) as population,
        first(sum(totals.population)) over (partition by areas.area_code order by totals.year) as base_population
    from {{ ref('yearly_totals') }} as totals
    inner join {{ ref('reporting_areas') }} as areas on totals.area_code = areas.member_code
    where totals.scenario = 'central'
    group by totals.scenario, areas.area_code, areas.level, totals.year
),

widths as (
    select
        groups.*,
        calibration.basis,
        groups.year - settings.base_year as years_ahead,
        years_ahead > calibration.longest_horizon as is_extrapolated,
        pow(years_ahead, calibration.horizon_power) * sqrt(
            pow(calibration.common, 2)
            + pow(calibration.local, 2) * pow(greatest(groups.base_population, 1) / 1e4, -calibration.size_power)
        ) as half_width
    from groups
    cross join {{ ref('settings') }} as settings
    inner join {{ ref('interval_calibration') }} as calibration
        on settings.method = calibration.method and groups.age_group = calibration.age_group
)

select
    scenario,
    area_code,
    level,
    year,
    age_group,
    population,
    population * exp(-half_width) as lower,
    population * exp(half_width) as upper,
    basis,
    is_extrapolated
from widths
order by area_code, age_group, year
