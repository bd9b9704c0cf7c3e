{% set most_areas = 100 %}

-- IGE 2010, "Proxección dos movementos migratorios", step 3 between provinces: the moves from which destination shares
-- by sex and age are taken. Pairs grow as the square of the areas, so only levels of up to a hundred keep this detail.
with levels as (
    select depth
    from {{ ref('stg_areas') }}
    group by all
    having count(*) between 2 and {{ most_areas }}
),

detailed as (
    select
        origins.ancestor_codes[levels.depth + 1] as origin,
        destinations.ancestor_codes[levels.depth + 1] as destination,
        moves.year,
        moves.sex,
        least(greatest(coalesce(moves.age_from, moves.year - 1 - moves.birth_year), 0), 100) as age_from,
        least(coalesce(moves.age_to, moves.year - moves.birth_year), 100) as age_to,
        origins.depth as source_depth,
        -- The same moves may be given in several kinds of detail.
        (
            moves.age_from is not null or moves.birth_year is not null, moves.sex is not null,
            moves.birth_year is null, moves.nationality is null, moves.month is null, moves.semester is null
        ) as detail,
        sum(moves.count) as moves
    from {{ ref('stg_migration') }} as moves
    inner join {{ ref('stg_areas') }} as origins on moves.origin = origins.area_code
    inner join {{ ref('stg_areas') }} as destinations
        on moves.destination = destinations.area_code and origins.depth = destinations.depth
    inner join levels on origins.depth >= levels.depth
    where
        (moves.sex is not null or moves.age_from is not null or moves.birth_year is not null)
        and moves.count > 0
        and moves.year in (select windows.year from {{ ref('pair_windows') }} as windows)
    group by all
),

-- Each pair and year keeps its most detailed rows, and of those the highest level's.
finest as (
    select * from detailed
    where origin != destination
    qualify rank() over (partition by origin, destination, year order by detail desc, source_depth asc) = 1
)

select
    finest.origin,
    finest.destination,
    finest.sex,
    cast(finest.age_from as integer) as age_from,
    cast(finest.age_to as integer) as age_to,
    sum(finest.moves) as moves
from finest
semi join {{ ref('pair_windows') }} using (origin, year)
group by all
