with large_totals as (
    select
        published.area_code,
        published.reference_date
    from {{ ref('published_estimates') }} as published
    inner join {{ ref('stg_areas') }} as areas on published.area_code = areas.area_code
    where areas.depth = (select max(tree.depth) from {{ ref('stg_areas') }} as tree)
    group by all
    having sum(published.population) > (select settings.single_age_threshold from {{ ref('settings') }} as settings)
),

large as (
    select published.*
    from {{ ref('published_estimates') }} as published
    semi join large_totals using (area_code, reference_date)
),

estimates as (
    select
        lists.area_code,
        lists.reference_date,
        lists.sex,
        cast(unnest(range(101)) as integer) as age,
        unnest(lists.populations) as population
    from {{ ref('account_stock_lists') }} as lists
    semi join large_totals using (area_code, reference_date)
),

-- Each published group is shared among its ages by largest remainder.
ranked as (
    select
        large.*,
        estimates.age,
        cast(floor(estimates.population + 1e-6) as bigint) as whole,
        large.population - sum(whole) over age_group as left_over,
        row_number() over (age_group order by estimates.population - whole desc, estimates.age asc) as place
    from large
    inner join estimates
        on
            large.area_code = estimates.area_code
            and large.reference_date = estimates.reference_date
            and large.sex = estimates.sex
            and large.age_from = estimates.age - estimates.age % 5
    window age_group as (partition by large.area_code, large.reference_date, large.sex, large.age_from)
)

select
    area_code,
    name,
    level,
    reference_date,
    sex,
    age as age_from,
    nullif(age, 100) as age_to,
    whole + cast(place <= left_over as bigint) as population,
    status
from ranked
order by area_code, reference_date, sex, age
