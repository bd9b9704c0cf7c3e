{% set history_years = 15 %}

-- Not in IGE's documents: each area's last known years, with the weights of a robust mean.
with known as (
    select
        *,
        row_number() over (partition by area_code order by year desc) - 1 as years_back
    from {{ ref('yearly_net_migration') }}
    where is_known and exposure > 0
    qualify years_back < {{ history_years }}
),

spread as (
    select
        *,
        median(net_differential) over area as usual_net,
        {{ robust_deviation('net_differential', 'area') }} + 1e-9 as net_deviation,
        median(growth_differential) over area as usual_growth,
        {{ robust_deviation('growth_differential', 'area') }} + 1e-9 as growth_deviation
    from known
    window area as (partition by area_code)
)

-- Huber's weights: 1 within one standard deviation of the median, and inversely proportional to the distance beyond.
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
