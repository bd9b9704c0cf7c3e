models:
  - name: published_estimates_single_age
    description: >
      Single ages for the lowest areas above `single_age_threshold`. They add up to `published_estimates`.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: published_estimates_single_age_key_is_unique
          arguments:
            columns: [area_code, reference_date, sex, age_from]
    columns:
      - name: area_code
        data_type: varchar
        description: The code of the area.
      - name: name
        data_type: varchar
        description: The area's name.
      - name: level
        data_type: varchar
        description: The name of the area's level.
      - name: reference_date
        data_type: date
        description: 1 January or 1 July.
      - name: sex
        data_type: varchar
        description: M or F.
      - name: age_from
        data_type: integer
        description: The age.
      - name: age_to
        data_type: integer
        description: The same age. Null for 100 and over.
      - name: population
        data_type: bigint
        description: Whole persons.
      - name: status
        data_type: varchar
        description: "`definitive` or `provisional`."
