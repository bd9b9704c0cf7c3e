select
    given.schedule,
    coalesce(changes.new_code, given.area_code) as area_code,
    given.year,
    given.sex,
    given.age_from,
    given.age_to,
    avg(given.rate) as rate,
    avg(given.ax) as ax
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
left join {{ ref('stg_area_changes') }} as changes on given.area_code = changes.old_code
where given.part = 'schedules' and (not settings.is_as_of or given.year < settings.base_year)
group by all
