{{ config(materialized='view', schema='work') }}

-- Census and estimate rows of a reference date, with merged areas summed and every age from 100 as one.
with changed as (
    select distinct area_code from {{ ref('stg_population') }}
    where old_code is not null
),

official as not materialized (
    select
        area_code,
        old_code,
        year,
        cast(month(date) as integer) as month,
        source,
        sex,
        least(greatest(age_from, if(month(date) = 1, year - 1 - birth_year, null), 0), 100) as first_age,
        least(age_to, if(month(date) = 1, year - 1 - birth_year, null), 100) as last_age,
        if(is_apportioned, null, count) as count,
        first_age = 100 or area_code in (select changed.area_code from changed) as is_part
    from {{ ref('stg_population') }}
    where source != 'register' and day(date) = 1 and (month(date) = 1 or month(date) = 7 and birth_year is null)
),

merged_parts as (
    select
        area_code,
        year,
        month,
        source,
        count(distinct coalesce(old_code, '')) as parts
    from official
    where is_part
    group by all
    having count(old_code) > 0
)

select
    area_code,
    year,
    month,
    source,
    sex,
    first_age,
    last_age,
    count as given
from official
where not is_part and count is not null
union all
select
    official.area_code,
    official.year,
    official.month,
    official.source,
    official.sex,
    official.first_age,
    official.last_age,
    sum(official.count) as given
from official
left join merged_parts using (area_code, year, month, source)
where official.is_part
group by all
having
    count(official.count) = count(*)
    and (any_value(merged_parts.parts) is null or count(*) = any_value(merged_parts.parts))
