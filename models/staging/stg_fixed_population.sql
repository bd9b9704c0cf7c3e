{{ config(materialized='view') }}

select
    given.area_code,
    coalesce(given.old_code, given.area_code) as given_code,
    year(given.date) as year,
    given.date,
    given.sex,
    given.age_from,
    given.age_to,
    given.count
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
where given.part = 'fixed_population' and (not settings.is_as_of or given.date <= make_date(settings.base_year, 1, 1))
