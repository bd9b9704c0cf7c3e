models:
  - name: published_estimates
    description: The estimates in whole persons and five-year groups. They add up over age, sex and territory.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: published_estimates_key_is_unique
          arguments:
            columns: [area_code, reference_date, sex, age_from]
      - children_sum_to_parent:
          name: published_estimates_children_sum_to_parent
          arguments:
            keys: [reference_date]
            measures: [population]
    columns:
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
      - name: name
        data_type: varchar
        description: The name of the area or group.
      - name: level
        data_type: varchar
        description: The area's level, or the group's kind.
      - name: reference_date
        data_type: date
        description: 1 January or 1 July.
      - name: sex
        data_type: varchar
        description: M or F.
      - name: age_from
        data_type: integer
        description: The first age of the group.
      - name: age_to
        data_type: integer
        description: The last age of the group. Null if it is open.
      - name: population
        data_type: bigint
        description: Whole persons.
      - name: status
        data_type: varchar
        description: "`definitive` or `provisional`."
