select
    accounts.area_code,
    areas.parent_code,
    areas.depth,
    areas.level in settings.grouped_levels as is_small_area,
    accounts.year,
    accounts.year < settings.base_year as is_before_base,
    accounts.is_published,
    accounts.exposure,
    accounts.natural_change,
    accounts.population_end,
    accounts.has_end_total,
    accounts.has_start_ages or accounts.has_end_ages as has_population_ages,
    accounts.has_end_ages,
    accounts.open_age,
    accounts.has_births,
    accounts.has_birth_ages,
    accounts.has_deaths,
    accounts.has_death_ages,
    accounts.has_birth_sexes,
    accounts.has_death_cohorts,
    accounts.stocks_show_births,
    accounts.stocks_show_deaths
from {{ ref('accounts') }} as accounts
inner join {{ ref('stg_areas') }} as areas on accounts.area_code = areas.area_code
cross join {{ ref('settings') }} as settings
where accounts.part = 'years'
order by areas.depth, accounts.area_code, accounts.year
