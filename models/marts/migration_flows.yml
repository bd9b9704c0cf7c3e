models:
  - name: migration_flows
    description: >
      Moves between pairs of areas where pairs were observed, and in total elsewhere. Past pairs are as given.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: migration_flows_key_is_unique
          arguments:
            columns: [scenario, origin, destination, year]
      - counts_are_real:
          name: migration_flows_counts_are_real
          arguments:
            columns: [moves]
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario. `observed` is the past.
      - name: level
        data_type: varchar
        description: The name of the area's level.
      - name: origin
        data_type: varchar
        description: An area, `abroad`, `rest_of_country`, `rest_of_region` or `fixed_population`.
      - name: destination
        data_type: varchar
        description: An area, `abroad`, `rest_of_country`, `rest_of_region` or `fixed_population`.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: moves
        data_type: double
        description: Changes of residence.
      - name: basis
        data_type: varchar
        description: "`observed`, `derived` or `projected`."
