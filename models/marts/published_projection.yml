models:
  - name: published_projection
    description: The projection in whole persons and five-year groups. It adds up over age, sex and territory.
    data_tests:
      - children_sum_to_parent:
          name: published_projection_children_sum_to_parent
          arguments:
            keys: [scenario, year]
            measures: [population]
    columns:
      - name: scenario
        description: The scenario.
      - name: area_code
        description: The code of the area or group.
      - name: name
        description: The name of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: year
        description: The calendar year.
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: age_to
        description: The last age of the group. Null if it is open.
      - name: population
        description: Whole persons.
