{{ config(schema='stages') }}

select distinct
    given.group_code,
    given.name,
    given.kind,
    given.area_code,
    given.is_split
from {{ ref('input_files') }} as given
where given.part = 'area_groups'
order by all
