models:
  - name: detailed_intervals
    description: 80% and 95% intervals for the central scenario's births, deaths and five-year groups, for every area and group.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: detailed_intervals_key_is_unique
          arguments:
            columns: [scenario, area_code, year, measure, age_group]
      - counts_are_real:
          name: detailed_intervals_counts_are_real
          arguments:
            columns: [lower_95, lower - lower_95, forecast - lower, upper - forecast, upper_95 - upper]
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
        description: The year of the events, or on whose first day the population is counted.
      - name: measure
        data_type: varchar
        description: "`births`, `deaths` or `population`."
      - name: age_group
        data_type: varchar
        description: "`0-4` to `85+`, both sexes together. `total` for births and deaths."
      - name: forecast
        data_type: double
        description: The projected figure.
      - name: lower
        data_type: double
        description: The lower end of the 80% interval.
      - name: upper
        data_type: double
        description: Its upper end.
      - name: lower_95
        data_type: double
        description: The lower end of the 95% interval.
      - name: upper_95
        data_type: double
        description: Its upper end.
      - name: basis
        data_type: varchar
        description: "`borrowed` if calibrated on the shipped backtests, `own` if on the file that `interval_calibration` names."
      - name: is_extrapolated
        data_type: boolean
        description: Whether the horizon is longer than any that the calibration tested.
