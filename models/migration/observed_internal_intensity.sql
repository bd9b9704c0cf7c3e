with cells as (
    select
        ages.area_code,
        ages.year,
        ages.channel,
        unnest(range(202)) as cell,
        unnest(ages.moves_by_age) as moves,
        unnest(ages.exposure_by_age) as exposure
    from {{ ref('account_move_ages') }} as ages
    inner join {{ ref('account_years') }} as years on ages.area_code = years.area_code and ages.year = years.year
    where
        years.depth = 1 and years.is_before_base and ages.direction = 'out'
        and ages.channel in ('within', 'edge_within')
),

-- Rates are flat from 85.
rates as (
    select
        area_code,
        year,
        channel,
        if(cell > 100, 'F', 'M') as sex,
        least(cell % 101, 85) as age_from,
        count(*) * sum(moves) / greatest(sum(exposure), 1) as summed_rates
    from cells
    group by all
),

observed as (
    select
        area_code,
        year
    from {{ ref('account_flows') }}
    where direction = 'out' and channel in ('within', 'edge_within')
    group by all
    having bool_and(basis = 'observed')
)

select
    rates.area_code,
    rates.year,
    rates.sex,
    sum(rates.summed_rates) as intensity,
    observed.year is not null as is_observed
from rates
left join observed on rates.area_code = observed.area_code and rates.year = observed.year
group by all
