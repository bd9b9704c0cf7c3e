{{ config(schema='stages') }}

select
    given.area_code,
    given.old_code,
    cast(given.year as integer) as year,
    given.measure,
    given.sex,
    given.age_from,
    given.age_to,
    given.count
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
where
    given.part = 'controls'
    and given.year - cast(given.measure = 'population' as integer) - settings.base_year
    between 0 and settings.horizon - 1
