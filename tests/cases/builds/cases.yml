# Invented inputs with known answers. The right values come from arithmetic, or from a monthly simulation that shares
# no code with poboa.
- case: anywhere_totals
  story: Each town has its arrivals and departures, and their parent has no rows.
  checks:
  - ask: select net_migration from indicators where area_code='A' and scenario='observed' and year=2020
    right: 1000.0
    within: 1.0
  - ask: select sum(population) from population_estimates where area_code='R' and reference_date='2024-01-01'
    right: 65200.0
    within: 60.0
- case: net_migration
  story: Only net migration is known.
  checks:
  - ask: select net_migration from indicators where area_code='B' and scenario='observed' and year=2021
    right: -200.0
    within: 1.0
  - ask: select sum(population) from population_estimates where area_code='R' and reference_date='2024-01-01'
    right: 63200.0
    within: 60.0
- case: student_census
  story: Two censuses, ten years apart, of a town where 2,000 students come each year and leave at 21-22.
  checks:
  - ask: select sum(population) from population_estimates where area_code='U' and reference_date='2019-01-01' and age between 15 and 19
    right: 4758.284
    within: 475.828
  - ask: select sum(population) from population_projection where area_code='U' and year=2039 and scenario='central' and age_from between 15 and 24
    right: 9774.581
    within: 977.458
  - ask: select sum(population) from population_projection where area_code='U' and year=2039 and scenario='central' and age_from between 30 and 39
    right: 3698.639
    within: 554.796
- case: closed_growing
  story: A closed population grows 3% a year between two censuses.
  checks:
  - ask: select max(abs(net_migration)) from indicators where area_code='A' and scenario='observed'
    right: 0.0
    within: 500.0
  - ask: select sum(population) from population_projection where area_code='A' and year=2039 and scenario='central'
    right: 2170629.107
    within: 43412.582
- case: june30
  story: Stocks are dated 30 June, events are by calendar year, and 4,000 people arrive each year.
  checks:
  - ask: select sum(population) from population_estimates where area_code='A' and reference_date='2020-07-01'
    right: 249414.0
    within: 1.0
  - ask: select sum(population) from population_estimates where area_code='A' and reference_date='2020-01-01'
    right: 246734.603
    within: 200.0
- case: split
  story: C is carved out of B, which keeps its code. Nobody moves.
  checks:
  - ask: select sum(population) from population_projection where area_code='A' and year=2039 and scenario='central'
    right: 100000.0
    within: 1000.0
  - ask: select sum(population) from population_projection where area_code='B' and year=2039 and scenario='central'
    right: 30000.0
    within: 900.0
  - ask: select sum(population) from population_estimates where area_code='C' and reference_date='2019-01-01'
    right: 10000.0
    within: 300.0
- case: very_old
  story: One census of a whole country, then ten years of complete events.
  checks:
  - ask: select sum(population) from population_estimates where area_code='A' and reference_date='2020-01-01' and age>=90
    right: 5423.331
    within: 108.467
- case: backwards
  story: Ages are known only in the last two of fifteen years. Mortality never changes.
  checks:
  - ask: select sum(population) from population_estimates where area_code='A' and reference_date='2010-01-01' and age>=95
    right: 1499.062
    within: 299.812
  - ask: select life_expectancy_male from indicators where area_code='A' and scenario='observed' and year=2010
    right: 77.583
    within: 0.4
- case: stocks_only
  story: Yearly stocks by age, and no events. The infants show the births.
  checks:
  - ask: select births from indicators where area_code='A' and scenario='observed' and year=2020
    right: 4462.996
    within: 133.89
  - ask: select total_fertility_rate from indicators where area_code='A' and scenario='central' and year=2024
    right: 2.3
    within: 0.15
- case: excluded_years
  story: An epidemic in the excluded years 2020-2022, and no deaths yet for 2025.
  checks:
  - ask: select sum(deaths) from estimate_components where year=2025
    right: 1800.0
    within: 45.0
- case: unknown_ages
  story: '5% of deaths have no stated age, and rows of zero deaths are left out. Right: as with the zeros written.'
  checks:
  - ask: select avg(life_expectancy_male) from indicators where area_code='A' and scenario='observed'
    right: 76.8
    within: 0.5
- case: past_exodus
  story: 40% left B once, in 2022. Nobody ever moves to or from A. `refined` takes the year for a one-off.
  set:
    method: refined
  checks:
  - ask: select sum(population) from population_projection where area_code='A' and year=2039 and scenario='central'
    right: 200000.0
    within: 3000.0
  - ask: select sum(population) from population_projection where area_code='B' and year=2039 and scenario='central'
    right: 12136.0
    within: 600.0
- case: small_country
  story: '5,000 people with constant mortality, and chance in their deaths. Right: the life table of these rows, pooled over years.'
  checks:
  - ask: select (life_expectancy_male+life_expectancy_female)/2 from indicators where area_code='T' and scenario='central' and year=2024
    right: 79.8
    within: 1.2
- case: campus_single_ages
  story: Yearly stocks by single age, and no migration rows. 2,000 students come to U at 18 and leave at 22. Nobody else moves, and both towns are stationary.
  checks:
  - ask: select net_migration from indicators where area_code='U' and scenario='central' and year=2024
    right: 0.0
    within: 50.0
  - ask: select sum(population) from population_projection where area_code='U' and year=2039 and scenario='central' and age_from between 25 and 39
    right: 9451.63
    within: 756.1
  - ask: select sum(population) from population_projection where area_code='U' and year=2039 and scenario='central' and age_from between 0 and 4
    right: 3185.01
    within: 254.8
  - ask: select sum(population) from population_projection where area_code='A' and year=2039 and scenario='central'
    right: 200000.76
    within: 2000.0
- case: care_home
  story: One area is a home for 150 old people.
  checks:
  - ask: select sum(population) from population_projection where area_code='H' and year=2024 and scenario='central'
    right: 150.0
    within: 1.0
- case: fixed_population
  story: B has barracks with 1,500 men of 20-24, whose comings and goings are not recorded.
  checks:
  - ask: select sum(population) from population_projection where area_code='B' and year=2034 and scenario='central' and sex='M' and age_from between 20 and 24
    right: 2135.0
    within: 100.0
  - ask: select sum(population) from population_projection where area_code='B' and year=2034 and scenario='central' and sex='M' and age_from between 35 and 39
    right: 635.0
    within: 100.0
- case: local_target
  story: A scenario sets the emigration of one town.
  checks:
  - ask: select sum(emigration) from projection_components where area_code='B' and year=2038 and scenario='closure'
    right: 1500.0
    within: 15.0
  - ask: select (select sum(emigration) from projection_components where area_code='A' and year=2038 and scenario='closure') / (select sum(emigration) from projection_components where area_code='A' and
      year=2038 and scenario='central')
    right: 1.0
    within: 0.02
- case: future_rates
  story: '`schedules` has the office''s own fertility and mortality by age for every projected year. Nobody moves.'
  checks:
  - ask: select total_fertility_rate from indicators where area_code='R' and scenario='central' and year=2039
    right: 1.25
    within: 0.03
  - ask: select mean_age_at_childbearing from indicators where area_code='R' and scenario='central' and year=2039
    right: 33.0
    within: 0.3
  - ask: select life_expectancy_female from indicators where area_code='R' and scenario='central' and year=2039
    right: 84.96
    within: 0.3
  - ask: select sum(population) from population_projection where area_code='R' and year=2040 and scenario='central' and age_from between 0 and 4
    right: 11628.05
    within: 348.8
  - ask: select sum(population) from population_projection where area_code='R' and year=2040 and scenario='central' and age_from>=85
    right: 10921.45
    within: 436.9
- case: sex_ratio
  story: 115 boys are born for 100 girls.
  set:
    method: refined
  checks:
  - ask: select sum(births) filter (where sex='M') / sum(births) filter (where sex='F') from projection_components where year=2024
    right: 1.15
    within: 0.01
- case: unequal_windows
  story: A and B always get half of the arrivals each. B's rows for the last year, a boom, are missing.
  set:
    base_year: 2020
  checks:
  - ask: select (select sum(immigration) from projection_components where area_code='A' and year=2020 and scenario='central') / (select sum(immigration) from projection_components where area_code='B' and
      year=2020 and scenario='central')
    right: 1.0
    within: 0.02
- case: old_anchor
  story: Fertility fell to 1.10 by 2019. Mothers' ages are known for 2005 and 2019.
  checks:
  - ask: select total_fertility_rate from indicators where area_code='R' and scenario='central' and year=2020
    right: 1.1
    within: 0.1
- case: destinations_by_age
  story: A sends its young to B and its old to C, and D does the reverse. Then D stops.
  checks:
  - ask: select sum(internal_in) from projection_components where area_code='B' and year=2020 and scenario='stop' and age_from<45
    right: 500.0
    within: 50.0
  - ask: select sum(internal_in) from projection_components where area_code='B' and year=2020 and scenario='stop' and age_from>=45
    right: 0.0
    within: 25.0
- case: shared_out
  story: X is dissolved in 2021 and shared between B and C, which existed before and have rows of their own. Nobody moves.
  checks:
  - ask: select sum(population) from population_estimates where area_code='R' and reference_date='2017-01-01'
    right: 143004.96
    within: 50.0
  - ask: select sum(population) from population_estimates where area_code='A' and reference_date='2017-01-01'
    right: 70002.43
    within: 10.0
  - ask: select sum(population) from population_estimates where area_code='B' and reference_date='2017-01-01'
    right: 45001.56
    within: 900.0
  - ask: select sum(population) from population_projection where area_code='B' and year=2039 and scenario='central'
    right: 45007.54
    within: 900.2
  - ask: select sum(population) from population_projection where area_code='C' and year=2039 and scenario='central'
    right: 28004.69
    within: 560.1
- case: suppressed_deaths
  story: 'Deaths by age of 1 to 4 are printed as ''<5'', zeros are printed, and each town''s total is given. Right: the rows before they were suppressed, and their life table pooled over years.'
  checks:
  - ask: select sum(deaths) from estimate_components where area_code='R' and age_from<40
    right: 42.0
    within: 12.6
  - ask: select avg((life_expectancy_male+life_expectancy_female)/2) from indicators where area_code='R' and scenario='observed'
    right: 78.6
    within: 0.6
- case: high_mortality
  story: 'A closed country with constant high mortality: two censuses in groups to 80+, and only totals of births and deaths.'
  checks:
  - ask: select life_expectancy_65_male from indicators where area_code='R' and scenario='central' and year=2022
    right: 11.89
    within: 0.8
  - ask: select sum(population) from population_projection where area_code='R' and year=2037 and scenario='central' and age_from between 65 and 84
    right: 57380.52
    within: 1721.4
- case: broad_ages
  story: Towns have only 0-15, 16-64 and 65+, and the region five-year groups. B is small, old and closed, and its pyramid is smooth.
  checks:
  - ask: select sum(population) from population_estimates where area_code='B' and reference_date='2024-01-01' and age between 15 and 24
    right: 679.67
    within: 81.6
  - ask: select sum(population) from population_estimates where area_code='B' and reference_date='2024-01-01' and age between 40 and 64
    right: 3091.78
    within: 185.5
  - ask: select total_fertility_rate from indicators where area_code='B' and scenario='central' and year=2024
    right: 1.2
    within: 0.1
- case: census_rebase
  story: Two censuses with all recorded events between them. The records miss the same net inflow of 250 every year.
  set:
    method: refined
  checks:
  - ask: select sum(population) from population_estimates where area_code='R' and reference_date='2016-01-01'
    right: 121157.08
    within: 250.0
  - ask: select sum(population) from population_estimates where area_code='R' and reference_date='2020-01-01'
    right: 122252.1
    within: 250.0
  - ask: select sum(population) from population_estimates where area_code='R' and reference_date='2020-01-01' and age between 25 and 39
    right: 24852.62
    within: 372.8
  - ask: select sum(population) from population_estimates where area_code='A' and reference_date='2020-01-01'
    right: 83707.76
    within: 300.0
- case: age_heaping
  story: A closed country with two censuses by single age, in which 35% of adults round their age to 0 or 5. Births and deaths are known, and there are no migration rows.
  checks:
  - ask: select net_migration from indicators where area_code='R' and scenario='central' and year=2022
    right: 0.0
    within: 1500.0
  - ask: select sum(population) from population_projection where area_code='R' and year=2037 and scenario='central'
    right: 1066633.07
    within: 21332.7
  - ask: select sum(population) from population_projection where area_code='R' and year=2037 and scenario='central' and age_from between 5 and 14
    right: 247636.3
    within: 7429.1
  - ask: select sum(population) from population_projection where area_code='R' and year=2037 and scenario='central' and age_from between 25 and 39
    right: 209518.58
    within: 16000.0
- case: large_cohort
  story: Five cohorts of closed A are simply large. They are 18-22 in 2020, and two censuses show that they grow older.
  checks:
  - ask: select sum(population) from population_estimates where area_code='A' and reference_date='2015-01-01' and age between 18 and 22
    right: 1990.2
    within: 59.7
  - ask: select sum(population) from population_projection where area_code='A' and year=2030 and scenario='central' and age_from between 18 and 22
    right: 1990.2
    within: 99.5
  - ask: select sum(population) from population_projection where area_code='A' and year=2030 and scenario='central' and age_from between 28 and 32
    right: 2973.5
    within: 148.7
- case: mixed_ages
  story: A smooth pyramid, given in single ages for the young and in five-year groups above.
  checks:
  - ask: select sum(population) from population_estimates where reference_date='2020-01-01' and age=30
    right: 1770.8
    within: 88.5
  - ask: select sum(population) from population_estimates where reference_date='2020-01-01' and age=34
    right: 1286.1
    within: 64.3
  - ask: select sum(population) from population_estimates where reference_date='2020-01-01' and age=54
    right: 1616.8
    within: 80.8
- case: controls_totals
  story: The region's published projection gives only yearly totals. They are above ours because it assumes more arrivals, at the usual ages.
  checks:
  - ask: select sum(population) from population_projection where area_code='R' and year=2040 and scenario='central'
    right: 212768.89
    within: 2.0
  - ask: select sum(population) from population_projection where area_code='R' and year=2040 and scenario='central' and age_from between 25 and 39
    right: 44723.66
    within: 2683.4
  - ask: select sum(population) from population_projection where area_code='R' and year=2040 and scenario='central' and age_from between 65 and 84
    right: 32428.64
    within: 1297.1
  - ask: select sum(population) from population_projection where area_code='R' and year=2040 and scenario='central' and age_from>=85
    right: 5229.2
    within: 209.2
- case: controls_every_fifth
  story: The region's published totals are for 2030, 2035 and 2040 only. It grows steadily between them.
  checks:
  - ask: select sum(population) from population_projection where area_code='R' and year=2029 and scenario='central'
    right: 193181.12
    within: 600.0
  - ask: select sum(population) from population_projection where area_code='R' and year=2030 and scenario='central'
    right: 194940.09
    within: 2.0
  - ask: select sum(population) from population_projection where area_code='R' and year=2034 and scenario='central'
    right: 202035.34
    within: 600.0
