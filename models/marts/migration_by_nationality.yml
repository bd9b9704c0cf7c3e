models:
  - name: migration_by_nationality
    description: >
      Moves from and to abroad by nationality, for the top two levels. Empty if neither rows nor assumptions give
      nationality.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: migration_by_nationality_key_is_unique
          arguments:
            columns: [scenario, area_code, year, nationality]
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario. `observed` is the past.
      - name: area_code
        data_type: varchar
        description: The code of the area.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: nationality
        data_type: varchar
        description: "`national` or `foreign`."
      - name: immigration
        data_type: double
        description: Arrivals from abroad.
      - name: emigration
        data_type: double
        description: Departures abroad.
      - name: immigration_male_share
        data_type: double
        description: Men's share of the arrivals. Null in the past.
      - name: emigration_male_share
        data_type: double
        description: Men's share of the departures. Null in the past.
