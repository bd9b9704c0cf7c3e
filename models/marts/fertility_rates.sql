with rates as (
    select
        'observed' as scenario,
        rates.area_code,
        rates.year,
        rates.age as age_from,
        rates.age as age_to,
        rates.exposure,
        rates.rate,
        case
            when borrowed.is_fertility_borrowed then 'borrowed'
            when years.has_birth_ages and years.has_population_ages then 'observed'
            else 'derived'
        end as basis
    from {{ ref('observed_fertility_rates') }} as rates
    inner join {{ ref('account_years') }} as years on rates.area_code = years.area_code and rates.year = years.year
    cross join {{ ref('borrowed_rates') }} as borrowed
    where years.is_published
    union all
    select
        scenario,
        area_code,
        year,
        age_from,
        age_to,
        women as exposure,
        fertility_rate as rate,
        'projected' as basis
    from {{ ref('projected_cells') }}
    where sex = 'F' and age_from between 15 and 49
)

select
    rates.scenario,
    areas.area_code,
    areas.level,
    rates.year,
    rates.age_from,
    rates.age_to,
    sum(rates.rate * (rates.exposure + 1e-12)) / sum(rates.exposure + 1e-12) as rate,
    {{ rounded('sum(rates.rate * rates.exposure)') }} as births,
    {{ rounded('sum(rates.exposure)') }} as exposure,
    min(rates.basis) as basis
from rates
inner join {{ ref('reporting_areas') }} as areas on rates.area_code = areas.member_code
group by all
order by rates.scenario, areas.area_code, rates.year, rates.age_from
