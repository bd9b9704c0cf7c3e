with setting_values as (
    unpivot (select cast(columns(*) as varchar) from {{ ref('settings') }})
    on columns(*)
    into name key value value
)

select
    section,
    key,
    text as value
from {{ ref('stg_about') }}
where section in ('format', 'dataset', 'input', 'version')
union all
select
    if(key = 'region', 'dataset', 'setting') as section,
    key,
    value
from setting_values
order by all
