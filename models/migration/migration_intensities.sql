with summed as (
    select
        flow_number,
        if(is_female, 'F', 'M') as sex,
        sum(mean_moves * ages) as moves,
        sum(window_mean * ages) as window_mean,
        sum(recent_mean * ages) as recent_mean,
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
        when direction = 'in' and parent_code is not null then window_mean
        else coalesce(sum(recent_mean) over flow * window_mean / nullif(sum(window_mean) over flow, 0), recent_mean)
    end as intensity,
    moves / nullif(sum(moves) over (partition by parent_code, channel, direction, sex), 0) as distribution_share,
    is_pooled
from sums
window flow as (partition by area_code, channel, direction)
