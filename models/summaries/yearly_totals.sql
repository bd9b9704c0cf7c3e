{{ config(schema='work') }}

{% set flows = [
    'births', 'deaths', 'immigration', 'emigration', 'internal_in', 'internal_out', 'adjustment', 'population_end'
] %}

with estimates as (
    select
        area_code,
        year,
        cast(unnest(range(101)) as integer) as age,
        unnest(populations) as population
    from {{ ref('account_stock_lists') }}
    where month = 1
),

stocks as (
    select
        'observed' as scenario,
        area_code,
        year,
        age as age_from,
        nullif(age, 100) as age_to,
        population
    from estimates
    union all by name
    select * exclude (level, sex) from {{ ref('population_projection') }}
),

structure as (
    select
        scenario,
        area_code,
        year,
        sum(population) as population,
        coalesce(sum(population) filter (where age_from < 20), 0) as under_20,
        coalesce(sum(population) filter (where age_from < 15), 0) as under_15,
        coalesce(sum(population) filter (where age_from >= 65), 0) as from_65,
        -- The open group counts as 102 years old.
        sum(population * (age_from + coalesce(age_to, 103) + 1) / 2) as years_lived
    from stocks
    group by all
),

components as (
    select
        'observed' as scenario,
        *
    from {{ ref('estimated_cohorts') }}
    union all by name
    select * from {{ ref('projected_cells') }}
),

events as (
    select
        scenario,
        area_code,
        year,
    {%- for flow in flows %}
        sum({{ flow }}) as {{ flow }}{{ ',' if not loop.last }}
    {%- endfor %}
    from components
    group by all
)

select
    structure.*,
    events.{{ flows | join(', events.') }}
from structure
left join events using (scenario, area_code, year)
