models:
  - name: launch_jumps
    description: Fertility, life expectancy or net migration that jumps when the projection starts.

  - name: moving_peaks
    description: Peaks of young adults, such as students, that stayed at one age in the past and move up in age in the projection.

  - name: too_many_very_old
    description: More centenarians than the people over 80 make likely.

  - name: large_adjustments
    description: Large changes in a population that its events do not explain.

  - name: unusual_growth
    description: Projected growth far outside the area's past.

  - name: implausible_values
    description: Projected indicators beyond those of any known population.

  - name: serious_findings
    description: The findings that are warnings.
