{{ config(materialized='view') }}

select
    coalesce(changes.new_code, given.area_code) as area_code,
    given.area_code as given_code,
    year(given.date) as year,
    given.date,
    given.sex,
    given.age_from,
    given.age_to,
    given.count
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
left join {{ ref('stg_area_changes') }} as changes on given.area_code = changes.old_code
where given.part = 'fixed_population' and (not settings.is_as_of or given.date <= make_date(settings.base_year, 1, 1))
