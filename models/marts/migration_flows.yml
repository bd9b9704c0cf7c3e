models:
  - name: migration_flows
    description: >
      Moves between pairs of areas where pairs were observed, and in total elsewhere. Past pairs are as given.
    data_tests:
      - counts_are_real:
          name: migration_flows_counts_are_real
          arguments:
            columns: [moves]
    columns:
      - name: scenario
        description: The scenario. `observed` is the past.
      - name: level
        description: The name of the area's level.
      - name: origin
        description: An area, `abroad`, `rest_of_country` or `rest_of_region`.
      - name: destination
        description: An area, `abroad`, `rest_of_country` or `rest_of_region`.
      - name: year
        description: The calendar year.
      - name: moves
        description: Changes of residence.
      - name: basis
        description: "`observed`, `derived` or `projected`."
