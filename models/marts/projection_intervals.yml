models:
  - name: projection_intervals
    description: 80% and 95% intervals around the central scenario, for every area and group, from backtest errors.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: projection_intervals_key_is_unique
          arguments:
            columns: [scenario, area_code, year, age_group]
      - counts_are_real:
          name: projection_intervals_counts_are_real
          arguments:
            columns: [lower, upper - population, population - lower]
    columns:
      - name: scenario
        data_type: varchar
        description: "`central`."
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
      - name: level
        data_type: varchar
        description: The area's level, or the group's kind.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: age_group
        data_type: varchar
        description: "`total`, `0-19`, `20-64` or `65+`."
      - name: population
        data_type: double
        description: The projected population on 1 January.
      - name: lower
        data_type: double
        description: The lower end of the 80% interval.
      - name: upper
        data_type: double
        description: Its upper end.
      - name: basis
        data_type: varchar
        description: "`borrowed` if calibrated on the shipped backtests, `own` if on the file that `interval_calibration` names."
      - name: is_extrapolated
        data_type: boolean
        description: Whether the horizon is longer than any that the calibration tested.
      - name: lower_95
        data_type: double
        description: The lower end of the 95% interval.
      - name: upper_95
        data_type: double
        description: Its upper end.
