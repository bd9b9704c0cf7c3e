with sums as (
    select
        means.area_code,
        areas.parent_code,
        means.channel,
        means.direction,
        means.sex,
        sum(means.moves * means.ages) as moves,
        sum(means.ages * if(means.direction = 'out', means.rate, means.moves)) as in_window,
        sum(means.ages * if(means.direction = 'out', means.recent_rate, means.recent_moves)) as recent,
        bool_or(means.own_weight < 1 and means.age_from < 85) as is_pooled
    from {{ ref('migration_window_means') }} as means
    inner join {{ ref('stg_areas') }} as areas on means.area_code = areas.area_code
    group by all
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
