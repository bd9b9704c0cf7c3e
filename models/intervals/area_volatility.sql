-- The variance of each area's past growth, and how far its recent growth is from its parent's.
-- With few known years, the variance is shrunk towards these usual values.
{% set usual_own = 0.005 %}
{% set usual_top = 0.003 %}
{% set usual_years = 3 %}
{% set usual_divergence = 0.008 %}

with recursive variances as (
    select
        areas.area_code,
        areas.parent_code,
        coalesce(trends.known_years, 0) as years,
        (
            years * pow(coalesce(trends.volatility, 0), 2)
            + {{ usual_years }} * pow(if(areas.parent_code is null, {{ usual_top }}, {{ usual_own }}), 2)
        ) / (years + {{ usual_years }}) as variance,
        coalesce(abs(trends.recent_growth), {{ usual_divergence }}) as divergence,
        avg(coalesce(abs(trends.recent_growth), {{ usual_divergence }})) over (partition by areas.depth)
            as level_divergence
    from {{ ref('stg_areas') }} as areas
    left join {{ ref('growth_trends') }} as trends on areas.area_code = trends.area_code
),

-- An area's growth is measured against its parent's, so the variances of its ancestors are added to its own.
inherited as (
    select
        area_code,
        0::double as own_variance,
        0::double as own_squares,
        0::double as level_squares,
        variance as top_variance
    from variances
    where parent_code is null
    union all
    select
        sub_area.area_code,
        parent.own_variance + sub_area.variance as own_variance,
        parent.own_squares + pow(sub_area.divergence, 2) as own_squares,
        parent.level_squares + pow(sub_area.level_divergence, 2) as level_squares,
        parent.top_variance
    from variances as sub_area
    inner join inherited as parent on sub_area.parent_code = parent.area_code
)

select
    area_code,
    sqrt(own_variance) as own_volatility,
    sqrt(top_variance) as top_volatility,
    sqrt(own_squares) as own_divergence,
    sqrt(level_squares) as level_divergence
from inherited
