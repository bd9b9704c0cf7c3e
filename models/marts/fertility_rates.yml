models:
  - name: fertility_rates
    description: >
      Fertility by age of the mother, past and projected, for every area and group. Births before 15 count at 15,
      and those from 50 at 49.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: fertility_rates_key_is_unique
          arguments:
            columns: [scenario, area_code, year, age_from]
      - counts_are_real:
          name: fertility_rates_counts_are_real
          arguments:
            columns: [rate, births]
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario. `observed` is the past.
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
      - name: level
        data_type: varchar
        description: The area's level, or the group's kind.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: age_from
        data_type: integer
        description: The first age of the group.
      - name: age_to
        data_type: integer
        description: The last age of the group. Null if it is open.
      - name: rate
        data_type: double
        description: Events per person-year.
      - name: births
        data_type: double
        description: Live births.
      - name: exposure
        data_type: double
        description: Women at risk.
      - name: basis
        data_type: varchar
        description: "`observed` if rows give the ages of both mothers and women, else `derived`; `borrowed` if from a standard schedule; or `projected`."
