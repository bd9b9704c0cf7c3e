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
)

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
    -- Under one person-year in the window, a rate would be an accident.
    sum(moves) filter (where in_window) / greatest(sum(exposure) filter (where in_window), 1) as rate,
    sum(moves) filter (where is_recent) / greatest(sum(exposure) filter (where is_recent), 1) as recent_rate
from moves
group by all
