{{ config(schema='work') }}

with moves as (
    select
        windows.area_code,
        windows.channel,
        windows.direction,
        windows.in_window,
        windows.is_recent,
        cells.sex,
        cells.age,
        cells.exposure,
        {{ moves_of('cells', 'windows') }} as moves
    from {{ ref('account_cells') }} as cells
    inner join {{ ref('migration_windows') }} as windows on cells.area_code = windows.area_code and cells.year = windows.year
    where cells.age >= 0
),

means as (
    select
        area_code,
        channel,
        direction,
        sex,
        -- Departure rates are flat from 85, so those ages are pooled.
        if(direction = 'out', least(age, 85), age) as age_from,
        if(direction = 'out' and age >= 85, 16, 1) as ages,
        avg(moves) filter (where in_window) as moves,
        avg(moves) filter (where is_recent) as recent_moves,
        avg(exposure) filter (where in_window) as exposure,
        -- Under five person-years in the window, a rate would be an accident.
        sum(moves) filter (where in_window) / greatest(sum(exposure) filter (where in_window), 5) as rate,
        sum(moves) filter (where is_recent) / greatest(sum(exposure) filter (where is_recent), 5) as recent_rate
    from moves
    group by all
),

siblings as (
    select
        means.*,
        sum(means.moves) over cell / greatest(sum(means.exposure) over cell, 1e-9) as usual_rate,
        means.exposure / (means.exposure + settings.min_events) as own_weight
    from means
    inner join {{ ref('stg_areas') }} as areas on means.area_code = areas.area_code
    cross join {{ ref('settings') }} as settings
    where settings.method = 'refined'
    window cell as (partition by areas.parent_code, means.channel, means.direction, means.sex, means.age_from)
),

-- `refined` moves each age towards its siblings' pattern, at the area's own level: the more, the fewer people it has.
shrunk as (
    select
        *,
        usual_rate * sum(moves * ages) over flow / greatest(sum(usual_rate * exposure * ages) over flow, 1e-9) as lent_rate
    from siblings
    window flow as (partition by area_code, channel, direction)
)

select means.* exclude (exposure)
from means
cross join {{ ref('settings') }} as settings
where settings.method != 'refined'
union all
select
    area_code,
    channel,
    direction,
    sex,
    age_from,
    ages,
    own_weight * moves + (1 - own_weight) * lent_rate * exposure as moves,
    own_weight * recent_moves + (1 - own_weight) * lent_rate * exposure as recent_moves,
    own_weight * rate + (1 - own_weight) * lent_rate as rate,
    own_weight * recent_rate + (1 - own_weight) * lent_rate as recent_rate
from shrunk
