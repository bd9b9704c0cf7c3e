-- A group's volatility is the mean of its members', weighted by population.
select
    areas.area_code,
    areas.level,
    sum(totals.population) as base_population,
    weighted_avg(volatility.own_volatility, totals.population + 1) as own_volatility,
    weighted_avg(volatility.own_divergence, totals.population + 1) as own_divergence,
    max(volatility.level_divergence) as level_divergence,
    any_value(volatility.top_volatility) as top_volatility
from {{ ref('reporting_areas') }} as areas
inner join {{ ref('area_volatility') }} as volatility on areas.member_code = volatility.area_code
inner join {{ ref('yearly_totals') }} as totals on areas.member_code = totals.area_code
inner join {{ ref('settings') }} as settings on totals.year = settings.base_year
where totals.scenario = 'central'
group by all
