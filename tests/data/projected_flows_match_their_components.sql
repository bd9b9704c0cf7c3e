-- An area's rows in migration_flows, pairs and totals together, are all of its moves.
with ends as (
    select
        scenario,
        year,
        moves,
        unnest([origin, destination]) as area_code,
        unnest([true, false]) as is_leaving
    from {{ ref('migration_flows') }}
    where scenario != 'observed'
),

flows as (
    select
        scenario,
        area_code,
        year,
        sum(if(is_leaving, moves, 0)) as leaving,
        sum(if(is_leaving, 0, moves)) as arriving
    from ends
    group by all
)

select totals.*
from {{ ref('yearly_totals') }} as totals
left join flows using (scenario, area_code, year)
where
    totals.scenario != 'observed'
    and (
        abs(totals.emigration + totals.internal_out - coalesce(flows.leaving, 0)) > 0.001
        or abs(totals.immigration + totals.internal_in - coalesce(flows.arriving, 0)) > 0.001
    )
