with rates as (
    select
        cells.area_code,
        cells.year,
        cells.sex,
        least(cells.age, 85) as age_from,
        count(*) * sum(coalesce(cells.within_out, 0) + coalesce(cells.edge_within_out, 0))
        / greatest(sum(cells.exposure), 1) as summed_rates
    from {{ ref('account_cells') }} as cells
    inner join {{ ref('account_years') }} as years on cells.area_code = years.area_code and cells.year = years.year
    where years.depth = 1 and years.is_before_base and cells.age >= 0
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
