with broad_groups as (
    select
        areas.area_code,
        totals.year,
        totals.year - settings.base_year as horizon,
        unnest(['total', '0-19', '20-64', '65+']) as subject,
        unnest([
            sum(totals.population),
            sum(totals.under_20),
            greatest(sum(totals.population - totals.under_20 - totals.from_65), 0),
            sum(totals.from_65)
        ]) as forecast
    from {{ ref('yearly_totals') }} as totals
    inner join {{ ref('reporting_areas') }} as areas on totals.area_code = areas.member_code
    cross join {{ ref('settings') }} as settings
    where totals.scenario = 'central'
    group by areas.area_code, totals.year, settings.base_year
),

bounded as (
    {{ with_intervals('broad_groups') }}
)

select
    'central' as scenario,
    area_code,
    level,
    year,
    subject as age_group,
    forecast as population,
    lower,
    upper,
    basis,
    is_extrapolated,
    lower_95,
    upper_95
from bounded
order by area_code, age_group, year
