with stocks as (
    {{ summed_upwards(ref('rounded_estimates')) }}
),

statuses as (
    select
        areas.area_code,
        own.year,
        own.month,
        own.reference_date,
        max(own.status) as status
    from {{ ref('account_stock_lists') }} as own
    inner join {{ ref('reporting_areas') }} as areas on own.area_code = areas.member_code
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
from stocks
inner join statuses using (area_code, year, month)
order by stocks.area_code, statuses.reference_date, stocks.sex, stocks.age_from
