-- What crosses a parent's border is the same whether its sub-areas or the parent count it.
with flows as (
    select
        'observed' as scenario,
        *
    from {{ ref('account_flows') }}
    union all by name
    select * from {{ ref('projected_flows') }}
),

of_sub_areas as (
    select
        flows.scenario,
        areas.parent_code as area_code,
        flows.year,
        flows.direction,
        case when flows.channel like '%across' then 'level' else flows.channel end as other_end,
        sum(flows.moves) as moves
    from flows
    inner join {{ ref('areas') }} as areas on flows.area_code = areas.area_code
    where areas.parent_code is not null and flows.channel not like '%within'
    group by all
),

of_parents as (
    select
        scenario,
        area_code,
        year,
        direction,
        case when channel in ('within', 'across') then 'level' when channel = 'abroad' then channel else 'outside' end
            as other_end,
        sum(moves) as moves
    from flows
    group by all
)

select of_sub_areas.*
from of_sub_areas
left join of_parents using (scenario, area_code, year, direction, other_end)
where abs(of_sub_areas.moves - coalesce(of_parents.moves, 0)) > 0.001
