{{ config(materialized='view', schema='work') }}

with observed as (
    select
        areas.area_code,
        areas.level,
        rates.year,
        rates.sex,
        rates.age_from,
        rates.age_to,
        sum(rates.deaths) as deaths,
        sum(rates.exposure) as exposure,
        sum((rates.exposure + 1e-6) * rates.usual_rate) / sum(rates.exposure + 1e-6) as usual_rate,
        bool_and(rates.is_observed) as is_observed
    from {{ ref('observed_band_rates') }} as rates
    inner join {{ ref('reporting_areas') }} as areas on rates.area_code = areas.member_code
    group by all
),

-- Sparse rates are shrunk towards the top area's by adding exposure at its rates: until the life table has `min_events`
-- expected deaths, until each age group has five person-years, and one expected death in the open group.
shrunk as (
    select
        observed.*,
        greatest(
            settings.min_events / greatest(sum(observed.exposure * observed.usual_rate) over life_table, 1e-9) - 1, 0
        ) as added_share,
        observed.exposure * added_share
        + if(observed.age_to is null, 1 / observed.usual_rate, greatest(5 - observed.exposure, 0)) as added_exposure
    from observed
    cross join {{ ref('settings') }} as settings
    window life_table as (partition by observed.area_code, observed.year, observed.sex)
)

select
    'observed' as scenario,
    area_code,
    level,
    year,
    sex,
    age_from,
    age_to,
    case
        when (select borrowed.is_mortality_borrowed from {{ ref('borrowed_rates') }} as borrowed) then 'borrowed'
        when added_share > 0 then 'pooled'
        when is_observed then 'observed'
        else 'derived'
    end as basis,
    (deaths + added_exposure * usual_rate) / (exposure + added_exposure) as death_rate
from shrunk
union all
select
    cells.scenario,
    areas.area_code,
    areas.level,
    cells.year,
    cells.sex,
    cells.age_from,
    cells.age_to,
    'projected' as basis,
    sum(cells.death_rate * (cells.exposure + 1e-9)) / sum(cells.exposure + 1e-9) as death_rate
from {{ ref('projected_cells') }} as cells
inner join {{ ref('reporting_areas') }} as areas on cells.area_code = areas.member_code
where cells.age_from >= 0
group by all
