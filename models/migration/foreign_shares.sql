-- IGE 2010, "Movementos co estranxeiro", projects foreigners and nationals apart. This is the foreigners' share of the
-- window's moves, over the years in which rows give both nationalities.
with both_known as (
    select
        moves.area_code,
        moves.direction,
        moves.year,
        settings.foreign_window_years as window_years,
        moves.year <= coalesce(settings.foreign_window_last_year, moves.year) as is_until_last
    from {{ ref('moves_by_nationality') }} as moves
    cross join {{ ref('settings') }} as settings
    group by all
    having count(distinct moves.nationality) = 2
),

windows as (
    {{ window_years('both_known', 'area_code, direction') }}
),

sums as (
    select
        moves.area_code,
        moves.direction,
        moves.sex,
        moves.age_from,
        sum(moves.moves) filter (where moves.nationality = 'foreign') as foreigners,
        sum(moves.moves) as moves
    from {{ ref('moves_by_nationality') }} as moves
    inner join windows
        on moves.area_code = windows.area_code and moves.direction = windows.direction and moves.year = windows.year
    group by all
)

select
    area_code,
    direction,
    sex,
    age_from,
    -- An age group with no moves takes the share of all ages.
    coalesce(foreigners / nullif(moves, 0), sum(foreigners) over flow / nullif(sum(moves) over flow, 0))
        as foreign_share
from sums
window flow as (partition by area_code, direction)
