{{ config(materialized='view', schema='work') }}

select
    area_code,
    year,
    sex,
    age,
    deaths_at_age as deaths,
    exposure,
    deaths_at_age / nullif(exposure, 0) as rate
from {{ ref('account_cells') }}
where age >= 0
