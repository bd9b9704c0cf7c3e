{{ config(materialized='view', schema='work') }}

with years_used as (
    select
        if(windows.channel = 'abroad', 'foreign_migration', 'internal_migration') as subject,
        windows.area_code,
        windows.year,
        if(windows.channel = 'abroad', settings.foreign_window_years, settings.internal_window_years) as years,
        if(windows.channel = 'abroad', settings.foreign_window_last_year, settings.internal_window_last_year)
            as last_year,
        null as first_year,
        windows.channel || windows.direction as series
    from {{ ref('migration_windows') }} as windows
    cross join {{ ref('settings') }} as settings
    where windows.in_window
    union all by name
    select
        'fertility' as subject,
        windows.area_code,
        windows.year,
        settings.fertility_years as years,
        windows.first_year,
        windows.last_year
    from {{ ref('fertility_windows') }} as windows
    cross join {{ ref('settings') }} as settings
    where windows.in_trend
    union all by name
    select
        'mortality' as subject,
        windows.area_code,
        windows.year,
        settings.mortality_years as years,
        settings.mortality_first_year as first_year
    from {{ ref('mortality_windows') }} as windows
    cross join {{ ref('settings') }} as settings
    where windows.in_trend
),

windows as (
    select
        years_used.subject,
        years_used.area_code,
        coalesce(years_used.last_year, settings.base_year - 1) as until_year,
        coalesce(years_used.first_year, until_year - years_used.years + 1, min(years_used.year)) as from_year,
        list(years_used.year order by years_used.year) as used_years
    from years_used
    cross join {{ ref('settings') }} as settings
    group by
        years_used.subject, years_used.area_code, years_used.series, years_used.years,
        years_used.first_year, years_used.last_year, settings.base_year
)

select distinct
    'window_differs' as finding,
    subject,
    area_code,
    format('Not all of {}-{} is known or usable. The years used are ', from_year, until_year)
    || array_to_string(used_years, ', ') || '.' as message
from windows
where used_years != range(from_year, until_year + 1)
union all
select distinct
    'pooled' as finding,
    'ageing' as subject,
    area_code,
    'Thin age groups took part of R from the whole level: see stages.ageing_shares.' as message
from {{ ref('ageing_shares') }}
where borrowed_share > 0 and age_to > age_from
union all
select distinct
    'pooled' as finding,
    'migration' as subject,
    area_code,
    'Thin ages took part of their pattern of moves from the area''s siblings.' as message
from {{ ref('migration_intensities') }}
where is_pooled
union all
select
    'nationality_assumed' as finding,
    'emigration' as subject,
    area_code,
    'No rows give the nationality of leavers, so they are taken to be like those who arrive.' as message
from {{ ref('foreign_shares') }}
group by area_code
having bool_and(direction = 'in')
