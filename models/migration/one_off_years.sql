{% set history_years = 12 %}
{% set least_rate = 0.03 %}
{% set moves_per_person = 0.1 %}

-- Not in IGE's documents: a year whose net migration rate is an outlier, and the only one on its side of the median.
with history as (
    select * from {{ ref('yearly_net_migration') }}
    qualify {{ last_known('is_known', history_years, 'area_code') }}
),

-- The deviation is at least the Poisson error of the moves that an area of this size usually has.
spread as (
    select
        *,
        median(net_rate) over area as usual_rate,
        greatest({{ robust_deviation('net_rate', 'area') }}, sqrt({{ moves_per_person }} / greatest(exposure, 1)))
            as deviation,
        count(*) over area as known_years
    from history
    window area as (partition by area_code)
),

extreme as (
    select spread.*
    from spread
    cross join {{ ref('settings') }} as settings
    where
        settings.one_off_deviations > 0
        and spread.known_years >= settings.min_trend_years
        and abs(spread.net_rate - spread.usual_rate)
        > greatest(settings.one_off_deviations * spread.deviation, {{ least_rate }})
)

select
    area_code,
    year,
    net_rate,
    usual_rate
from extreme
qualify count(*) over (partition by area_code, sign(net_rate - usual_rate)) = 1
