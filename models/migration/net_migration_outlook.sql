{% set older_year_weight = 0.5 %}

with outlook as (
    select
        history.area_code,
        -- Few years and few people are little evidence that an area differs from its parent.
        if(
            history.parent_code is null,
            1,
            count(*) / (count(*) + 2) * avg(history.exposure) / (avg(history.exposure) + 100)
        ) as credibility,
        credibility
        * weighted_avg(history.net_differential, history.net_weight * pow({{ older_year_weight }}, history.years_back))
            as recent_rate,
        credibility * weighted_avg(history.net_differential, history.net_weight) as long_run_rate
    from {{ ref('migration_history') }} as history
    cross join {{ ref('settings') }} as settings
    where settings.steady_net_migration
    group by history.area_code, history.parent_code
)

select
    outlook.*,
    held.arrival_rate,
    held.departure_rate,
    held.held_rate
from outlook
inner join {{ ref('held_net_migration') }} as held on outlook.area_code = held.area_code
