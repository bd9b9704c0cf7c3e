with five_year_groups as (
    select
        area_code,
        year,
        least(age_from - age_from % 5, 85) as first_age,
        sum(population) as population
    from {{ ref('population_projection') }}
    where scenario = 'central'
    group by all
),

figures as (
    select
        area_code,
        year,
        'population' as measure,
        if(first_age = 85, '85+', first_age || '-' || (first_age + 4)) as age_group,
        population as figure
    from five_year_groups
    union all
    select
        area_code,
        year,
        unnest(['births', 'deaths']) as measure,
        'total' as age_group,
        unnest([births, deaths]) as figure
    from {{ ref('yearly_totals') }}
    where scenario = 'central' and births is not null
),

-- The events of a year are known only at its end.
forecasts as (
    select
        areas.area_code,
        figures.year,
        figures.measure,
        figures.age_group,
        if(figures.measure = 'population', figures.age_group, figures.measure) as subject,
        figures.year - settings.base_year + if(figures.measure = 'population', 0, 1) as horizon,
        sum(figures.figure) as forecast
    from figures
    inner join {{ ref('reporting_areas') }} as areas on figures.area_code = areas.member_code
    cross join {{ ref('settings') }} as settings
    group by all
),

bounded as (
    {{ with_intervals('forecasts') }}
)

select
    'central' as scenario,
    area_code,
    level,
    year,
    measure,
    age_group,
    {{ rounded('forecast') }} as forecast,
    {{ rounded('lower') }} as lower,
    {{ rounded('upper') }} as upper,
    {{ rounded('lower_95') }} as lower_95,
    {{ rounded('upper_95') }} as upper_95,
    basis,
    is_extrapolated
from bounded
order by area_code, measure, age_group, year
