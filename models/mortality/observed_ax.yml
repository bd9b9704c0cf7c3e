models:
  - name: observed_ax
    description: >
      The years lived in the year of death, from the last three years with deaths by age and year of birth. One row for
      each area, sex and age with at least `min_events` deaths.
