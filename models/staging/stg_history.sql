with dated as (
    select
        given.part as subject,
        areas.depth,
        -- A stock within a year leads to the next 1 January.
        coalesce(given.year, year(given.date) + cast(dayofyear(given.date) > 1 as integer)) as year,
        coalesce(strftime(given.date, '%m-%d') = '07-01', false) as is_july,
        coalesce(given.age_from > 0 or given.birth_year is not null, false) as has_ages
    from {{ ref('input_files') }} as given
    left join {{ ref('stg_areas') }} as areas on given.area_code = areas.area_code
    where given.part in ('population', 'births', 'deaths') and given.count is not null
),

years as (
    select
        subject,
        depth,
        year,
        is_july,
        bool_or(has_ages) as has_ages
    from dated
    group by all
)

select * exclude (is_july)
from years
-- A 1 July leads to the next January only where neither January beside it has rows.
qualify not is_july or bool_and(is_july) over (
    partition by subject, depth order by year range between 1 preceding and current row
)
