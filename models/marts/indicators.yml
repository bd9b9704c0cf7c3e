models:
  - name: indicators
    description: >
      Totals and summary measures for every area and group. Stocks are of 1 January, and the last year of a scenario
      has no events.
    data_tests:
      - counts_are_real:
          name: indicators_counts_are_real
          arguments:
            columns: [population, births, deaths, total_fertility_rate, life_expectancy_male, life_expectancy_female]
          config: {where: scenario != 'observed' and births is not null}
    columns:
      - name: scenario
        description: The scenario. `observed` is the past.
      - name: area_code
        description: The code of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: year
        description: The calendar year.
      - name: population
        description: Persons on 1 January.
      - name: births
        description: Live births.
      - name: deaths
        description: Deaths.
      - name: natural_change
        description: Births less deaths.
      - name: net_migration
        description: Arrivals less departures, of every kind.
      - name: adjustment
        description: The change in the stock that the events do not explain.
      - name: crude_birth_rate
        description: Births per 1,000 of the mean population.
      - name: crude_death_rate
        description: Deaths per 1,000 of the mean population.
      - name: net_migration_rate
        description: Net migration per 1,000 of the mean population.
      - name: total_fertility_rate
        description: Children per woman at the year's rates.
      - name: mean_age_at_childbearing
        description: The mean of mothers' ages, weighted by the fertility rates.
      - name: life_expectancy_male
        description: Men's life expectancy at birth, in years.
      - name: life_expectancy_female
        description: Women's life expectancy at birth, in years.
      - name: life_expectancy_65_male
        description: Men's life expectancy at 65, in years.
      - name: life_expectancy_65_female
        description: Women's life expectancy at 65, in years.
      - name: mean_age
        description: Mean age on 1 January, from the middle of each age group; 102 for the open one.
      - name: share_under_20
        description: The share aged under 20, from 0 to 1.
      - name: share_65_plus
        description: The share aged 65 or more, from 0 to 1.
      - name: ageing_index
        description: People aged 65 or more per 100 aged under 20.
      - name: dependency_index
        description: People aged under 15 or 65 and more per 100 aged 15 to 64.
      - name: fertility_basis
        description: The `basis` of the fertility rates.
      - name: mortality_basis
        description: The `basis` of the life tables.
