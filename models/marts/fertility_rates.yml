models:
  - name: fertility_rates
    description: >
      Fertility by age of the mother, past and projected, for every area and group. Births before 15 count at 15,
      and those from 50 at 49.
    data_tests:
      - counts_are_real:
          name: fertility_rates_counts_are_real
          arguments:
            columns: [rate, births]
    columns:
      - name: scenario
        description: The scenario. `observed` is the past.
      - name: area_code
        description: The code of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: year
        description: The calendar year.
      - name: age_from
        description: The first age of the group.
      - name: age_to
        description: The last age of the group. Null if it is open.
      - name: rate
        description: Events per person-year.
      - name: births
        description: Live births.
      - name: exposure
        description: Women at risk.
      - name: basis
        description: "`observed` if rows give the ages of both mothers and women, else `derived`; or `projected`."
