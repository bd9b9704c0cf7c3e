models:
  - name: observed_fertility_rates
    description: Births per woman-year in the accounts. One row for each area, year and age from 15 to 49.
