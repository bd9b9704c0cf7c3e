models:
  - name: past_schedules
    description: The published rates from before the base year, which complete the past and serve as its standards.

  - name: future_schedules
    description: The rates given for the base year or later, and any given rates of emigration.
    columns:
      - name: schedule
        description: "`fertility`, `mortality`, `emigration`, or `migration` for departures of every kind."
      - name: area_code
        description: The code of the area or group. Null stands for the top area.
      - name: year
        description: The calendar year.
      - name: sex
        description: "`M` or `F`, or null for both."
      - name: age_from
        description: The first age, or null for all ages.
      - name: age_to
        description: The last age, included, or null for an open group.
      - name: rate
        description: Events per person-year.
      - name: ax
        description: The years lived in the age group by those who die in it, if given. The projection does not use it.
