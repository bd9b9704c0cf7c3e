models:
  - name: population_estimates
    description: >
      The population of every area by sex and single age on 1 January and 1 July, from its level's first stock row
      on.
    data_tests:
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
        description: The code of the area.
      - name: level
        description: The name of the area's level.
      - name: reference_date
        description: 1 January or 1 July.
      - name: sex
        description: M or F.
      - name: age
        description: Completed years. 100 is the open group.
      - name: population
        description: Persons.
      - name: basis
        description: "`observed` if a census or estimate row gives this very cell, or one of each child does. Otherwise `derived`."
      - name: status
        description: "`definitive` or `provisional`."
