-- IGE 2010, "Movementos co estranxeiro", step 1 for emigration: the monthly series of its regression.
with moves as (
    select
        moves.*,
        areas.depth,
        if(moves.origin = 'abroad', 'in', 'out') as direction
    from {{ ref('stg_migration') }} as moves
    inner join {{ ref('stg_areas') }} as areas
        on if(moves.origin = 'abroad', moves.destination, moves.origin) = areas.area_code
    cross join {{ ref('settings') }} as settings
    where
        'abroad' in (moves.origin, moves.destination)
        and moves.nationality = 'foreign'
        and moves.month is not null
        and moves.year < settings.base_year
),

-- The same moves may be given at several levels, and in several kinds of detail. The largest total is used.
by_detail as (
    select
        direction,
        year,
        month,
        sum(count) as moves
    from moves
    group by direction, year, month, depth, sex is null, age_from is null, birth_year is null
)

select
    direction,
    year,
    month,
    max(moves) as moves
from by_detail
group by all
