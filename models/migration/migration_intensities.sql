with summed as (
    select
        flow_number,
        if(is_female, 'F', 'M') as sex,
        sum(mean_moves * ages) as moves,
        sum(in_window * ages) as in_window,
        sum(recent * ages) as recent,
        bool_or(own_weight < 1 and age_from < 85) as is_pooled
    from {{ ref('migration_window_means') }}
    group by flow_number, is_female
),

sums as (
    select
        summed.*,
        flows.* exclude (flow_number)
    from summed
    inner join {{ ref('numbered_flows') }} as flows using (flow_number)
)

select
    area_code,
    channel,
    direction,
    sex,
    -- The level is the recent one, and its split by sex the window's. Below the top, arrivals are only shares.
    case
        when direction = 'in' and parent_code is not null then in_window
        else coalesce(sum(recent) over flow * in_window / nullif(sum(in_window) over flow, 0), recent)
    end as intensity,
    moves / nullif(sum(moves) over (partition by parent_code, channel, direction, sex), 0) as distribution_share,
    is_pooled
from sums
window flow as (partition by area_code, channel, direction)
