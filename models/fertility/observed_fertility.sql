-- IGE 2012, "Proyección de la fecundidad", steps 1 to 3 for comarcas: the observed series of the differential (DF), the
-- median age at childbearing and the interquartile range. The top area is compared with itself.
with cumulated_rates as (
    select
        rates.*,
        rates.exposure * parent_rates.rate as expected_births,
        parent_rates.rate as parent_rate,
        sum(rates.rate) over (partition by rates.area_code, rates.year order by rates.age) as cumulated,
        sum(rates.rate) over (partition by rates.area_code, rates.year) as total
    from {{ ref('observed_fertility_rates') }} as rates
    inner join {{ ref('stg_areas') }} as areas on rates.area_code = areas.area_code
    inner join {{ ref('observed_fertility_rates') }} as parent_rates
        on
            coalesce(areas.parent_code, areas.area_code) = parent_rates.area_code
            and rates.year = parent_rates.year
            and rates.age = parent_rates.age
)

select
    area_code,
    year,
    sum(births) as births,
    sum(expected_births) as expected_births,
    sum(rate) as total_fertility_rate,
    sum(rate) / nullif(sum(parent_rate), 0) as differential,
    {{ fertility_quantile(0.5) }} as median_age,
    {{ fertility_quantile(0.75) }} - {{ fertility_quantile(0.25) }} as interquartile_range
from cumulated_rates
group by all
