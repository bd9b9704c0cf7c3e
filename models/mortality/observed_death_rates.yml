models:
  - name: observed_death_rates
    description: Deaths per person-year in the accounts. One row for each area, year, sex and age.
