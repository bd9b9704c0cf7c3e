{{ config(schema='stages') }}

select distinct
    given.group_code,
    given.name,
    given.kind,
    coalesce(changes.new_code, given.area_code) as area_code,
    given.is_split
from {{ ref('input_files') }} as given
left join {{ ref('stg_area_changes') }} as changes on given.area_code = changes.old_code
where given.part = 'area_groups'
order by all
