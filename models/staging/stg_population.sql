{{ config(materialized='view') }}

with merged as (
    {{ merged_rows(
        'population', ['date', 'source'], ['sex', 'age_from', 'age_to', 'birth_year', 'status', 'below'], 'year(given.date)'
    ) }}
)

select merged.*
from merged
cross join {{ ref('settings') }} as settings
where not settings.is_as_of or merged.date <= make_date(settings.base_year, 1, 1)
