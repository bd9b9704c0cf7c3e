-- How unsteady each area's growth has been, and how far it has lately diverged from its parent's.
-- An area with few known years is taken to be near these usual values.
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

-- An area's growth is measured against its parent's, so it also has the ups and downs of those above it.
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
        child.area_code,
        parent.own_variance + child.variance as own_variance,
        parent.own_squares + pow(child.divergence, 2) as own_squares,
        parent.level_squares + pow(child.level_divergence, 2) as level_squares,
        parent.top_variance
    from variances as child
    inner join inherited as parent on child.parent_code = parent.area_code
)

select
    area_code,
    sqrt(own_variance) as own_volatility,
    sqrt(top_variance) as top_volatility,
    sqrt(own_squares) as own_divergence,
    sqrt(level_squares) as level_divergence
from inherited
