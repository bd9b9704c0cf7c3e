{% set fewest_areas = 10 %}

-- Not in IGE's documents. Net migration that is a residual includes the errors of two stocks, which do not recur. Its
-- persistence is the weighted correlation about zero, over a level's areas, between the last window and the one before.
with halves as (
    select
        history.*,
        least(settings.internal_window_years, count(*) over (partition by history.area_code) // 2) as window_years
    from {{ ref('migration_history') }} as history
    cross join {{ ref('settings') }} as settings
),

windows as (
    select
        halves.area_code,
        areas.depth,
        sqrt(avg(halves.exposure)) as weight,
        avg(halves.net_differential) filter (where halves.years_back < halves.window_years) as later,
        avg(halves.net_differential) filter (where halves.years_back >= halves.window_years) as earlier
    from halves
    inner join {{ ref('stg_areas') }} as areas on halves.area_code = areas.area_code
    where halves.years_back < 2 * halves.window_years
    group by all
),

levels as (
    select
        depth,
        greatest(sum(weight * later * earlier) / sqrt(sum(weight * later * later) * sum(weight * earlier * earlier)), 0)
            as persistence
    from windows
    group by all
    having count(*) >= {{ fewest_areas }} and least(max(abs(later)), max(abs(earlier))) > 1e-6
)

select
    held.area_code,
    least(levels.persistence, 1) as persistence,
    held.arrival_rate,
    held.departure_rate,
    held.held_rate
from {{ ref('held_net_migration') }} as held
inner join {{ ref('stg_areas') }} as areas on held.area_code = areas.area_code
inner join levels on areas.depth = levels.depth
where not held.siblings_are_counted
