{{ config(schema='stages') }}

-- Earlier rates of emigration are here too, for the projection to record that nothing used them.
select schedules.*
from {{ ref('stg_schedules') }} as schedules
cross join {{ ref('settings') }} as settings
where schedules.year >= settings.base_year or schedules.schedule = 'emigration'
order by all
