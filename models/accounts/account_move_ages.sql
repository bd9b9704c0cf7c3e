{{ config(materialized='view', schema='work') }}

-- Each list has the men of ages 0 to 100, and then the women.
select
    flows.area_code,
    flows.year,
    flows.channel,
    flows.direction,
    flows.moves_by_age,
    years.exposure_by_age
from {{ ref('accounts') }} as flows
inner join {{ ref('accounts') }} as years
    on years.part = 'years' and flows.area_code = years.area_code and flows.year = years.year
where flows.part = 'flows'
