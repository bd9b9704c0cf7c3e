models:
  - name: rounded_events
    description: The lowest areas' births, deaths and net migration in whole persons.

  - name: rounded_stocks
    description: The lowest stocks in whole persons, by controlled rounding.
