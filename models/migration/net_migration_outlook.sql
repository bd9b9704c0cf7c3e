{% set older_year_weight = 0.5 %}

-- Not in IGE's documents: the recent and long-run net migration of `steady_net_migration`.
with outlook as (
    select
        history.area_code,
        -- The difference from the parent is shrunk by n / (n + 2) for n years, and by P / (P + 100) for P people.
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
