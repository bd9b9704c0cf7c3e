models:
  - name: rounded_events
    description: The lowest areas' births, deaths and net migration in whole persons.

  - name: rounded_estimates
    description: The lowest areas' estimates in whole persons, by controlled rounding.

  - name: rounded_projection
    description: The lowest areas' projection in whole persons, by controlled rounding.

  - name: projected_age_lists
    description: >
      Each area's projected Januaries after the base, as lists by single age. Age groups are split along the cohorts.

  - name: unrounded_life_tables
    description: The life tables with all their digits.
