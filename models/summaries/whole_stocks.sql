{{ config(materialized='view', schema='work') }}

select
    * exclude (reference_date, status),
    'observed' as scenario,
    {{ model_year() }} as year,
    {{ model_month() }} as month
from {{ ref('published_estimates') }}
union all by name
select
    *,
    1 as month
from {{ ref('published_projection') }}
