with moves as (
    select
        *,
        list_has_any([origin, destination], ['abroad', 'rest_of_country', 'rest_of_region', 'anywhere'])
            as has_named_end
    from {{ ref('input_files') }}
    where part = 'migration'
)

select
    moves.origin,
    moves.destination,
    cast(moves.year as integer) as year,
    moves.semester,
    moves.month,
    moves.sex,
    moves.age_from,
    moves.age_to,
    moves.birth_year,
    moves.nationality,
    -- Moves with a named end keep their old area, as in the other tables. Pairs are simply summed.
    if(moves.has_named_end, moves.old_code, null) as old_code,
    moves.has_named_end and moves.is_apportioned as is_apportioned,
    max(moves.status) as status,
    if(count(moves.count) = count(*), sum(moves.count), null) as count,
    if(count(moves.below) = count(*), cast(sum(moves.below - 1) + 1 as integer), null) as below
from moves
cross join {{ ref('settings') }} as settings
where not settings.is_as_of or moves.year < settings.base_year
group by all
