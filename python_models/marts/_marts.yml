models:
  - name: rounded_events
    description: The lowest areas' births, deaths and net migration in whole persons.

  - name: rounded_estimates
    description: The lowest areas' estimates in whole persons, by controlled rounding.

  - name: rounded_projection
    description: The same for the projection.
