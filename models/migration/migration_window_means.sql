{{ config(schema='work') }}

with moves as (
    select
        windows.area_code,
        coalesce(areas.parent_code, '') as parent_code,
        windows.channel,
        windows.direction,
        windows.in_window,
        windows.is_recent,
        weights.weight,
        cells.sex,
        cells.age,
        cells.exposure,
        {{ moves_of('cells', 'windows') }} as moves
    from {{ ref('account_cells') }} as cells
    inner join
        {{ ref('migration_windows') }} as windows
        on cells.area_code = windows.area_code and cells.year = windows.year
    inner join {{ ref('stg_areas') }} as areas on cells.area_code = areas.area_code
    left join {{ ref('share_weights') }} as weights
        on
            windows.area_code = weights.area_code and windows.channel = weights.channel
            and windows.direction = weights.direction and windows.year = weights.year
    where cells.age >= 0
),

means as (
    select
        area_code,
        parent_code,
        channel,
        direction,
        sex,
        -- Departure rates are flat from 85, so those ages are pooled.
        if(direction = 'out', least(age, 85), age) as age_from,
        if(direction = 'out' and age >= 85, 16, 1) as ages,
        avg(moves * weight) filter (where in_window) as moves,
        avg(moves) filter (where is_recent) as recent_moves,
        avg(exposure) filter (where in_window) as exposure,
        sum(exposure) filter (where in_window) as person_years,
        sum(moves) filter (where in_window) / greatest(person_years, 1e-9) as rate,
        sum(moves) filter (where is_recent) / greatest(sum(exposure) filter (where is_recent), 0.1) as recent_rate
    from moves
    group by all
),

usual as (
    select
        parent_code,
        channel,
        direction,
        sex,
        age_from,
        sum(moves) / greatest(sum(exposure), 1e-9) as usual_rate
    from means
    group by all
),

-- A cell borrows its siblings' age pattern, at the area's own level. `official` only tops departures up to five
-- person-years, under which a rate is an accident. `refined` shrinks every cell, the more the fewer people it has.
siblings as (
    select
        means.*,
        usual.usual_rate,
        case
            when settings.shrink_to_parent then means.exposure / (means.exposure + settings.min_events)
            when means.direction = 'out' then least(means.person_years / 5, 1)
            else 1
        end as own_weight
    from means
    inner join usual using (parent_code, channel, direction, sex, age_from)
    cross join {{ ref('settings') }} as settings
),

levels as (
    select
        area_code,
        channel,
        direction,
        sum(moves * ages) / greatest(sum(usual_rate * exposure * ages), 1e-9) as relative_level
    from siblings
    group by all
),

lent as (
    select
        siblings.*,
        (1 - siblings.own_weight) * siblings.usual_rate * levels.relative_level as lent_rate
    from siblings
    inner join levels using (area_code, channel, direction)
)

select
    area_code,
    channel,
    direction,
    sex,
    age_from,
    ages,
    own_weight,
    own_weight * moves + lent_rate * exposure as moves,
    own_weight * recent_moves + lent_rate * exposure as recent_moves,
    own_weight * rate + lent_rate as rate,
    own_weight * recent_rate + lent_rate as recent_rate
from lent
