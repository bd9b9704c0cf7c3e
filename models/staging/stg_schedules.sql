select
    given.schedule,
    given.area_code,
    given.year,
    given.sex,
    given.age_from,
    given.age_to,
    avg(given.rate) as rate,
    avg(given.ax) as ax
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
where given.part = 'schedules' and (not settings.is_as_of or given.year < settings.base_year)
group by all
