models:
  - name: population_projection
    description: The projected population on 1 January, base year included, in single ages or in 22 groups.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: population_projection_key_is_unique
          arguments:
            columns: [scenario, area_code, year, sex, age_from]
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
        data_type: varchar
        description: The scenario.
      - name: area_code
        data_type: varchar
        description: The code of the area.
      - name: level
        data_type: varchar
        description: The name of the area's level.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: sex
        data_type: varchar
        description: M or F.
      - name: age_from
        data_type: integer
        description: The first age of the group.
      - name: age_to
        data_type: integer
        description: The last age of the group. Null if it is open.
      - name: population
        data_type: double
        description: Persons.
