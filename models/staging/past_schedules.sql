{{ config(materialized='view') }}

select schedules.*
from {{ ref('stg_schedules') }} as schedules
cross join {{ ref('settings') }} as settings
where schedules.year < settings.base_year and schedules.schedule != 'emigration'
