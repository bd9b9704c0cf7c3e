with given as (
    select schedules.*
    from {{ ref('stg_schedules') }} as schedules
    cross join {{ ref('settings') }} as settings
    where
        schedules.schedule = 'mortality'
        and schedules.ax is not null
        and schedules.age_from = schedules.age_to
        and schedules.age_from < 100
        and schedules.year < settings.base_year
    qualify dense_rank() over (partition by schedules.area_code order by schedules.year desc) <= 3
),

means as (
    select
        given.area_code,
        sexes.sex,
        given.age_from as age,
        avg(given.ax) as ax,
        'given' as basis
    from given
    inner join (values ('M'), ('F')) as sexes (sex) on coalesce(given.sex, sexes.sex) = sexes.sex
    group by all
    union all by name
    select
        *,
        'computed' as basis
    from {{ ref('observed_ax') }}
)

-- An area's own, else its nearest ancestor's, else the standard's. In one area a given value comes first.
select
    areas.area_code,
    means.sex,
    means.age,
    means.ax,
    means.basis
from {{ ref('stg_areas') }} as areas
inner join means on means.area_code is null or list_contains(areas.ancestor_codes, means.area_code)
qualify row_number() over (
    partition by areas.area_code, means.sex, means.age
    order by coalesce(list_position(areas.ancestor_codes, means.area_code), 0) desc, means.basis desc
) = 1
