{{ config(materialized='view', schema='work') }}

-- In the longest-lived countries, under 1% of those aged 80 or over are centenarians. A projection may go further.
with old as (
    select
        scenario,
        area_code,
        year,
        sum(population) filter (where age_from = 100) as centenarians,
        sum(population) * if(scenario = 'observed', 0.015, 0.04) as most_likely
    from {{ ref('whole_stocks') }}
    where scenario in ('observed', 'central') and month = 1 and age_from >= 80
    group by scenario, area_code, year
)

select
    'very_old' as warning,
    'centenarians' as subject,
    area_code,
    year,
    centenarians as found,
    most_likely as expected,
    centenarians / (most_likely + 4 * sqrt(most_likely) + 5) as excess
from old
where excess > 1
