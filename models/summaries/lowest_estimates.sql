{{ config(materialized='view', schema='work') }}

with stocks as not materialized (
    select
        'observed' as scenario,
        area_code,
        year,
        month,
        sex,
        {{ in_five_year_groups('populations') }} as populations
    from {{ ref('account_stock_lists') }}
),

lowest as (
    {{ lowest_only('stocks') }}
)

select
    * exclude (populations),
    cast(unnest(range(0, 101, 5)) as integer) as age_from,
    unnest(populations) as population
from lowest
