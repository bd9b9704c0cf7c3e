models:
  - name: projection_intervals
    description: 80% intervals around the central scenario, for every area and group, from backtest errors.
    data_tests:
      - counts_are_real:
          name: projection_intervals_counts_are_real
          arguments:
            columns: [lower, upper - population, population - lower]
    columns:
      - name: scenario
        description: "`central`."
      - name: area_code
        description: The code of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: year
        description: The calendar year.
      - name: age_group
        description: "`total`, `0-19`, `20-64` or `65+`."
      - name: population
        description: The projected population on 1 January.
      - name: lower
        description: The lower end of the 80% interval.
      - name: upper
        description: Its upper end.
      - name: basis
        description: "`borrowed` if calibrated on the shipped backtests, `own` if on the file that `interval_calibration` names."
      - name: is_extrapolated
        description: Whether the horizon is longer than any that the calibration tested.
      - name: lower_95
        description: The lower end of the 95% interval.
      - name: upper_95
        description: Its upper end.
