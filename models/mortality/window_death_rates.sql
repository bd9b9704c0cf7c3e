{{ config(materialized='view', schema='work') }}

with windows as (
    select
        windows.area_code,
        windows.year
    from {{ ref('mortality_windows') }} as windows
    where windows.in_trend or windows.in_anchor or windows.in_pool or windows.in_brass
),

-- An area is compared with its parent in the same years.
needed as (
    select distinct
        unnest(areas.ancestor_codes) as area_code,
        windows.year
    from windows
    inner join {{ ref('stg_areas') }} as areas on windows.area_code = areas.area_code
)

select rates.*
from {{ ref('observed_death_rates') }} as rates
inner join needed on rates.area_code = needed.area_code and rates.year = needed.year
