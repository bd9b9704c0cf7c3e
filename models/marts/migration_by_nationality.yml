models:
  - name: migration_by_nationality
    description: >
      Moves from and to abroad by nationality, for the top two levels. Empty if neither rows nor assumptions give
      nationality.
    columns:
      - name: scenario
        description: The scenario. `observed` is the past.
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: nationality
        description: "`national` or `foreign`."
      - name: immigration
        description: Arrivals from abroad.
      - name: emigration
        description: Departures abroad.
      - name: immigration_male_share
        description: Men's share of the arrivals. Null in the past.
      - name: emigration_male_share
        description: Men's share of the departures. Null in the past.
