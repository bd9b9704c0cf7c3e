select
    means.area_code,
    means.channel,
    means.direction,
    means.sex,
    case
        when means.direction = 'out' then sum(means.recent_rate * means.ages)
        when areas.depth = 0 then sum(means.recent_moves)
        else sum(means.moves)
    end as intensity,
    -- Of all that arrive by this channel among the area and its siblings.
    case
        when means.direction = 'in'
            then intensity / nullif(sum(intensity) over (
                partition by areas.parent_code, means.channel, means.direction, means.sex
            ), 0)
    end as distribution_share
from {{ ref('migration_window_means') }} as means
inner join {{ ref('stg_areas') }} as areas on means.area_code = areas.area_code
group by means.area_code, means.channel, means.direction, means.sex, areas.depth, areas.parent_code
