{{ config(materialized='view') }}

select
    given.area_code,
    given.old_code,
    given.is_apportioned,
    cast(year(given.date) as integer) as year,
    given.date,
    given.source,
    given.sex,
    given.age_from,
    given.age_to,
    given.birth_year,
    given.status,
    given.below,
    given.count
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
where given.part = 'population' and (not settings.is_as_of or given.date <= make_date(settings.base_year, 1, 1))
