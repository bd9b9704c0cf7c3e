models:
  - name: population_by_age
    description: >
      The population of every area and group on 1 January, by sex and single age. Each scenario is one series: the
      estimates up to the base year, and then its projection.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: population_by_age_key_is_unique
          arguments:
            columns: [scenario, area_code, year, sex, age]
      - counts_are_real:
          name: population_by_age_counts_are_real
          arguments:
            columns: [population]
      - children_sum_to_parent:
          name: population_by_age_children_sum_to_parent
          arguments:
            keys: [scenario, year]
            measures: [population]
            age: age
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario. Every scenario has the same past.
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
      - name: level
        data_type: varchar
        description: The area's level, or the group's kind.
      - name: year
        data_type: integer
        description: The year on whose first day the population is counted.
      - name: sex
        data_type: varchar
        description: M or F.
      - name: age
        data_type: integer
        description: Completed years. 100 is the open group.
      - name: population
        data_type: double
        description: Persons.
      - name: basis
        data_type: varchar
        description: >
          In the past, `observed` or `derived`, as in `population_estimates`. In the future, `projected`, or `derived`
          if the age was split from a projected age group. A group is `derived` if any member is.
      - name: is_projected
        data_type: boolean
        description: True after the base year.
