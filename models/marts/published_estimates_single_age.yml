models:
  - name: published_estimates_single_age
    description: >
      Single ages for the lowest areas above `single_age_threshold`. They add up to `published_estimates`.
    columns:
      - name: area_code
        description: The code of the area.
      - name: name
        description: The area's name.
      - name: level
        description: The name of the area's level.
      - name: reference_date
        description: 1 January or 1 July.
      - name: sex
        description: M or F.
      - name: age_from
        description: The age.
      - name: age_to
        description: The same age. Null for 100 and over.
      - name: population
        description: Whole persons.
      - name: status
        description: "`definitive` or `provisional`."
