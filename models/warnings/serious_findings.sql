{{ config(materialized='view', schema='work') }}

select
    if(finding = 'rows_scaled', 'row_overruled', finding) as warning,
    subject,
    area_code,
    year,
    used as found,
    given as expected,
    coalesce(1 + 10 * abs(used - given) / (abs(given) + abs(used) + 1e-9), 2) as excess
from {{ ref('input_findings') }}
where severity = 'warning'
