models:
  - name: detailed_intervals
    description: 80% and 95% intervals for the central scenario's births, deaths and five-year groups, for every area and group.
    data_tests:
      - counts_are_real:
          name: detailed_intervals_counts_are_real
          arguments:
            columns: [lower_95, lower - lower_95, forecast - lower, upper - forecast, upper_95 - upper]
    columns:
      - name: scenario
        description: "`central`."
      - name: area_code
        description: The code of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: year
        description: The year of the events, or on whose first day the population is counted.
      - name: measure
        description: "`births`, `deaths` or `population`."
      - name: age_group
        description: "`0-4` to `85+`, both sexes together. `total` for births and deaths."
      - name: forecast
        description: The projected figure.
      - name: lower
        description: The lower end of the 80% interval.
      - name: upper
        description: Its upper end.
      - name: lower_95
        description: The lower end of the 95% interval.
      - name: upper_95
        description: Its upper end.
      - name: basis
        description: "`borrowed` if calibrated on the shipped backtests, `own` if on the file that `interval_calibration` names."
      - name: is_extrapolated
        description: Whether the horizon is longer than any that the calibration tested.
