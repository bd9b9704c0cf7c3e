models:
  - name: population_estimates
    description: >
      The population of every area by sex and single age on 1 January and 1 July, from its level's first stock row
      on.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: population_estimates_key_is_unique
          arguments:
            columns: [area_code, reference_date, sex, age]
      - counts_are_real:
          name: population_estimates_counts_are_real
          arguments:
            columns: [population]
      - grid_is_complete:
          name: population_estimates_grid_is_complete
          arguments:
            keys: [reference_date]
            age_from: age
            age_to: age
      - children_sum_to_parent:
          name: population_estimates_children_sum_to_parent
          arguments:
            keys: [reference_date]
            measures: [population]
            age: age
    columns:
      - name: area_code
        data_type: varchar
        description: The code of the area.
      - name: level
        data_type: varchar
        description: The name of the area's level.
      - name: reference_date
        data_type: date
        description: 1 January or 1 July.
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
        description: "`observed` if a census or estimate row gives this very cell, or each sub-area has such a row. Otherwise `derived`."
      - name: status
        data_type: varchar
        description: "`definitive` or `provisional`."
