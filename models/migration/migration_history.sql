{% set history_years = 15 %}

with known as (
    select
        *,
        row_number() over (partition by area_code order by year desc) - 1 as years_back
    from {{ ref('yearly_net_migration') }}
    where is_known and exposure > 0
    qualify years_back < {{ history_years }}
),

-- The median, and a standard deviation that odd years do not disturb.
spread as (
    select
        *,
        median(net_differential) over area as usual_net,
        1.4826 * mad(net_differential) over area + 1e-9 as net_deviation,
        median(growth_differential) over area as usual_growth,
        1.4826 * mad(growth_differential) over area + 1e-9 as growth_deviation
    from known
    window area as (partition by area_code)
)

-- Huber's weights: a year further from the median than one standard deviation counts as if it were there.
select
    area_code,
    parent_code,
    year,
    years_back,
    exposure,
    net_differential,
    growth_differential,
    usual_growth,
    growth_deviation,
    least(net_deviation / (abs(net_differential - usual_net) + 1e-9), 1) as net_weight,
    least(growth_deviation / (abs(growth_differential - usual_growth) + 1e-9), 1) as growth_weight
from spread
