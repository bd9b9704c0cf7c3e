models:
  - name: published_indicators
    description: The indicators, rounded. Counts are whole and add up over territory.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: published_indicators_key_is_unique
          arguments:
            columns: [scenario, area_code, year]
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario. `observed` is the past.
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
      - name: name
        data_type: varchar
        description: The name of the area or group.
      - name: level
        data_type: varchar
        description: The area's level, or the group's kind.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: population
        data_type: bigint
        description: Whole persons on 1 January.
      - name: births
        data_type: bigint
        description: Live births.
      - name: deaths
        data_type: bigint
        description: Deaths.
      - name: natural_change
        data_type: bigint
        description: Births less deaths.
      - name: net_migration
        data_type: bigint
        description: Arrivals less departures, of every kind.
      - name: adjustment
        data_type: bigint
        description: The change to the next 1 January that the rounded events do not explain.
      - name: crude_birth_rate
        data_type: double
        description: Births per 1,000 of the mean population.
      - name: crude_death_rate
        data_type: double
        description: Deaths per 1,000 of the mean population.
      - name: net_migration_rate
        data_type: double
        description: Net migration per 1,000 of the mean population.
      - name: total_fertility_rate
        data_type: double
        description: Children per woman at the year's rates.
      - name: mean_age_at_childbearing
        data_type: double
        description: The mean of mothers' ages, weighted by the fertility rates.
      - name: life_expectancy_male
        data_type: double
        description: Men's life expectancy at birth, in years.
      - name: life_expectancy_female
        data_type: double
        description: Women's life expectancy at birth, in years.
      - name: life_expectancy_65_male
        data_type: double
        description: Men's life expectancy at 65, in years.
      - name: life_expectancy_65_female
        data_type: double
        description: Women's life expectancy at 65, in years.
      - name: mean_age
        data_type: double
        description: Mean age on 1 January, from the middle of each age group; 102 for the open one.
      - name: share_under_20
        data_type: double
        description: The share aged under 20, from 0 to 1.
      - name: share_65_plus
        data_type: double
        description: The share aged 65 or more, from 0 to 1.
      - name: ageing_index
        data_type: double
        description: People aged 65 or more per 100 aged under 20.
      - name: dependency_index
        data_type: double
        description: People aged under 15 or 65 and more per 100 aged 15 to 64.
