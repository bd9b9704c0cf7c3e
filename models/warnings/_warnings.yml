models:
  - name: launch_jumps
    description: Fertility, life expectancy or net migration that jumps when the projection starts.

  - name: moving_peaks
    description: Lasting peaks of young adults that the projection lets grow old.

  - name: too_many_very_old
    description: More centenarians than the people over 80 make likely.

  - name: large_adjustments
    description: Changes in a population that its events are far from explaining.

  - name: unusual_growth
    description: Projected growth far outside the area's past.

  - name: implausible_values
    description: Projected indicators beyond those of any known population.

  - name: serious_findings
    description: The findings that are warnings.
