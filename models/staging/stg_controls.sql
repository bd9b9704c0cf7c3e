{{ config(schema='stages') }}

with merged as ({{ merged_rows('controls', ['measure'], ['sex', 'age_from', 'age_to']) }})

select merged.*
from merged
cross join {{ ref('settings') }} as settings
where
    merged.year - cast(merged.measure = 'population' as integer) - settings.base_year between 0 and settings.horizon - 1
