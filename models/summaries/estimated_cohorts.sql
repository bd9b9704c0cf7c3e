{{ config(materialized='view', schema='work') }}

{% set fixed_flows = ['population_start', 'immigration', 'emigration', 'population_end'] %}

with cells as (
    select
        cells.* replace (
            {%- for flow in fixed_flows %}
                cells.{{ flow }} + coalesce(fixed.{{ flow }}, 0) as {{ flow }}{{ ',' if not loop.last }}
            {%- endfor %}
        )
    from {{ ref('account_cells') }} as cells
    left join {{ ref('fixed_cohorts') }} as fixed using (area_code, year, sex, age)
)

select
    cells.area_code,
    cells.year,
    cells.sex,
    cells.age as age_from,
    nullif(cells.age, 100) as age_to,
    cells.population_start,
    cells.births,
    cells.deaths,
    cells.immigration,
    cells.emigration,
    cells.internal_in,
    cells.internal_out,
    round(cells.population_end - ({{ balance() }}), 8) + 0 as adjustment,
    cells.population_end
from cells
inner join {{ ref('account_years') }} as years on cells.area_code = years.area_code and cells.year = years.year
where years.is_published
