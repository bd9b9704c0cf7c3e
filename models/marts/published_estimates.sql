with statuses as (
    select
        areas.area_code,
        estimates.reference_date,
        max(estimates.status) as status
    from {{ ref('population_estimates') }} as estimates
    inner join {{ ref('reporting_areas') }} as areas on estimates.area_code = areas.member_code
    where estimates.age = 0
    group by all
)

select
    stocks.area_code,
    stocks.name,
    stocks.level,
    statuses.reference_date,
    stocks.sex,
    stocks.age_from,
    stocks.age_to,
    stocks.population,
    statuses.status
from {{ ref('whole_stocks') }} as stocks
cross join {{ ref('settings') }} as settings
inner join statuses
    on
        stocks.area_code = statuses.area_code
        and {{ reference_date('stocks.year', 'stocks.month') }} = statuses.reference_date
where stocks.scenario = 'observed'
order by stocks.area_code, statuses.reference_date, stocks.sex, stocks.age_from
