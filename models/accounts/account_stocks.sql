{{ config(materialized='view', schema='work') }}

select
    area_code,
    year,
    month,
    sex,
    is_provisional,
    cast(unnest(range(len(populations))) as integer) as age,
    unnest(populations) as population,
    unnest(are_observed) as is_observed
from {{ ref('accounts') }}
where part = 'stocks'
