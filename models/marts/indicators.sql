with totals as (
    select
        totals.scenario,
        areas.area_code,
        areas.level,
        totals.year,
        sum(totals.population) as population,
        sum(totals.under_15) as under_15,
        sum(totals.under_20) as under_20,
        sum(totals.from_65) as from_65,
        sum(totals.years_lived) as years_lived,
        sum(totals.births) as births,
        sum(totals.deaths) as deaths,
        sum(totals.immigration - totals.emigration + totals.internal_in - totals.internal_out) as net_migration,
        sum(totals.adjustment) as adjustment,
        nullif(sum(totals.population + totals.population_end) / 2, 0) as mean_population
    from {{ ref('yearly_totals') }} as totals
    inner join {{ ref('reporting_areas') }} as areas on totals.area_code = areas.member_code
    group by all
),

fertility as (
    select
        scenario,
        area_code,
        year,
        sum(rate * (age_to - age_from + 1)) as total_fertility_rate,
        sum(rate * (age_to - age_from + 1) * (age_from + age_to + 1) / 2)
        / nullif(round(total_fertility_rate, 9), 0) as mean_age_at_childbearing,
        min(basis) as fertility_basis
    from {{ ref('fertility_rates') }}
    group by all
),

mortality as (
    select
        scenario,
        area_code,
        year,
        max(ex) filter (where age_from = 0 and sex = 'M') as life_expectancy_male,
        max(ex) filter (where age_from = 0 and sex = 'F') as life_expectancy_female,
        max(ex) filter (where age_from = 65 and sex = 'M') as life_expectancy_65_male,
        max(ex) filter (where age_from = 65 and sex = 'F') as life_expectancy_65_female,
        max(basis) as mortality_basis
    from {{ ref('unrounded_life_tables') }}
    where age_from in (0, 65)
    group by all
)

select
    totals.scenario,
    totals.area_code,
    totals.level,
    totals.year,
    totals.population,
    totals.births,
    totals.deaths,
    totals.births - totals.deaths as natural_change,
    totals.net_migration,
    totals.adjustment,
    1000 * totals.births / totals.mean_population as crude_birth_rate,
    1000 * totals.deaths / totals.mean_population as crude_death_rate,
    1000 * totals.net_migration / totals.mean_population as net_migration_rate,
    fertility.total_fertility_rate,
    fertility.mean_age_at_childbearing,
    mortality.life_expectancy_male,
    mortality.life_expectancy_female,
    mortality.life_expectancy_65_male,
    mortality.life_expectancy_65_female,
    totals.years_lived / nullif(totals.population, 0) as mean_age,
    totals.under_20 / nullif(totals.population, 0) as share_under_20,
    totals.from_65 / nullif(totals.population, 0) as share_65_plus,
    100 * totals.from_65 / nullif(totals.under_20, 0) as ageing_index,
    100 * (totals.under_15 + totals.from_65)
    / nullif(round(totals.population - totals.under_15 - totals.from_65, 9), 0) as dependency_index,
    fertility.fertility_basis,
    mortality.mortality_basis
from totals
left join fertility using (scenario, area_code, year)
left join mortality using (scenario, area_code, year)
order by totals.scenario, totals.area_code, totals.year
