models:
  - name: population_projection
    description: The projected population on 1 January, base year included, in single ages or in 22 groups.
    data_tests:
      - counts_are_real:
          name: population_projection_counts_are_real
          arguments:
            columns: [population]
      - grid_is_complete:
          name: population_projection_grid_is_complete
          arguments:
            keys: [scenario, year]
      - children_sum_to_parent:
          name: population_projection_children_sum_to_parent
          arguments:
            keys: [scenario, year]
            measures: [population]
    columns:
      - name: scenario
        description: The scenario.
      - name: area_code
        description: The code of the area.
      - name: level
        description: The name of the area's level.
      - name: year
        description: The calendar year.
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: age_to
        description: The last age of the group. Null if it is open.
      - name: population
        description: Persons.
