{{ config(schema='work') }}

select
    area_code,
    year,
    age,
    births_at_age as births,
    exposure,
    coalesce(births_at_age / nullif(exposure, 0), 0) as rate
from {{ ref('account_cells') }}
where sex = 'F' and age between 15 and 49
