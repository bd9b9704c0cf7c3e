select
    coalesce(origins.new_code, given.origin) as origin,
    coalesce(destinations.new_code, given.destination) as destination,
    cast(given.year as integer) as year,
    given.semester,
    given.month,
    given.sex,
    given.age_from,
    given.age_to,
    given.birth_year,
    given.nationality,
    -- The retired code of an area that moves with a named end, as in the other tables. Pairs are simply summed.
    case
        when
            list_has_any(
                [given.origin, given.destination], ['abroad', 'rest_of_country', 'rest_of_region', 'anywhere']
            )
            then coalesce(origins.old_code, destinations.old_code)
    end as old_code,
    max(given.status) as status,
    case when count(given.count) = count(*) then sum(given.count) end as count,
    case when count(given.below) = count(*) then cast(sum(given.below - 1) + 1 as integer) end as below
from {{ ref('input_files') }} as given
cross join {{ ref('settings') }} as settings
left join {{ ref('stg_area_changes') }} as origins on given.origin = origins.old_code
left join {{ ref('stg_area_changes') }} as destinations on given.destination = destinations.old_code
where
    given.part = 'migration'
    and (not settings.is_as_of or given.year < settings.base_year)
    and (given.count is not null or not coalesce(given.year >= year(least(origins.date, destinations.date)), false))
group by all
