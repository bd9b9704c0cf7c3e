models:
  - name: published_estimates
    description: The estimates in whole persons and five-year groups. They add up over age, sex and territory.
    data_tests:
      - children_sum_to_parent:
          name: published_estimates_children_sum_to_parent
          arguments:
            keys: [reference_date]
            measures: [population]
    columns:
      - name: area_code
        description: The code of the area or group.
      - name: name
        description: The name of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: reference_date
        description: 1 January or 1 July.
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: age_to
        description: The last age of the group. Null if it is open.
      - name: population
        description: Whole persons.
      - name: status
        description: "`definitive` or `provisional`."
