-- IGE 2012, "Proyección de los movimientos migratorios": the intensity (ISE) is the sum of the departure rates over
-- age. Its level is that of the recent years, and its differential by sex is the window's (steps 1 and 2 abroad).
with all_ages as (
    select
        area_code,
        parent_code,
        channel,
        direction,
        sex,
        sum(mean_moves) as moves,
        sum(window_mean) as window_intensity,
        sum(recent_mean) as recent_intensity,
        bool_or(own_weight < 1 and age < 85) as is_pooled
    from {{ ref('migration_window_means') }}
    group by all
),

sex_shares as (
    select
        *,
        window_intensity / nullif(sum(window_intensity) over both_sexes, 0) as sex_share,
        sum(recent_intensity) over both_sexes as recent_level
    from all_ages
    window both_sexes as (partition by area_code, channel, direction)
)

select
    area_code,
    channel,
    direction,
    sex,
    case
        -- Below the top, arrivals serve only to share out the parent's, so they keep the window's mean.
        when direction = 'in' and parent_code is not null then window_intensity
        else coalesce(recent_level * sex_share, recent_intensity)
    end as intensity,
    moves / nullif(sum(moves) over siblings, 0) as distribution_share,
    is_pooled
from sex_shares
window siblings as (partition by parent_code, channel, direction, sex)
