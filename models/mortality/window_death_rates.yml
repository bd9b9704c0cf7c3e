models:
  - name: window_death_rates
    description: The rows of `observed_death_rates` in the years of each area's windows, and of its descendants'.
