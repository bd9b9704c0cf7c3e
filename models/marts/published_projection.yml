models:
  - name: published_projection
    description: The projection in whole persons and five-year groups. It adds up over age, sex and territory.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: published_projection_key_is_unique
          arguments:
            columns: [scenario, area_code, year, sex, age_from]
      - children_sum_to_parent:
          name: published_projection_children_sum_to_parent
          arguments:
            keys: [scenario, year]
            measures: [population]
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario.
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
      - name: name
        data_type: varchar
        description: The name of the area or group.
      - name: level
        data_type: varchar
        description: The area's level, or the group's kind.
      - name: year
        data_type: integer
        description: The calendar year.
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
