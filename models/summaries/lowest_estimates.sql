{{ config(materialized='view', schema='work') }}

with five_year_groups as (
    select
        'observed' as scenario,
        area_code,
        year,
        month,
        sex,
        cast(unnest(range(0, 101, 5)) as integer) as age_from,
        unnest(list_transform(range(0, 101, 5), lambda age: list_sum(populations[age + 1:age + 5]))) as population
    from {{ ref('account_stock_lists') }}
)

{{ lowest_only('five_year_groups') }}
