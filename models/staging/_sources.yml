sources:
  - name: poboa
    description: >
      The input tables, as files in the folder POBOA_DATA or as tables in the DuckDB database POBOA_DATA. The model
      `input_files` reads and validates them. docs/input.md has their columns.
    # DuckDB names a database for its file. SQL can select from these sources when that file is the target or is attached.
    database: "{{ (env_var('POBOA_DATA', '').rstrip('/').split('/') | last).split('.') | first or 'inputs' }}"
    schema: "{{ env_var('POBOA_DATA_SCHEMA', '') or 'main' }}"
    tables:
      - name: areas
        description: The tree of areas. Required.
      - name: area_groups
        description: Groups of areas that are reported on, and lie outside the tree.
      - name: area_changes
        description: Changes of areas' codes and boundaries, with their dates.
      - name: population
        description: Counts of people on a date, in any detail of sex and age. Required.
      - name: births
        description: Births in a period, by the mother's area and age.
      - name: deaths
        description: Deaths in a period, by age or year of birth.
      - name: migration
        description: Moves in a period, by origin and destination.
      - name: net_migration
        description: Arrivals less departures in a year, where the moves are not counted.
      - name: fixed_population
        description: People who are replaced and so do not age, such as students or prisoners.
      - name: schedules
        description: Rates by age of mortality, fertility or migration.
      - name: controls
        description: A published projection to follow.
      - name: assumptions
        description: Targets for the projection's scenarios.
