models:
  - name: places
    description: Every area and every group, one row each. Any table's `area_code` joins to it.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: places_key_is_unique
          arguments:
            columns: [area_code]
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
      - name: parent_code
        data_type: varchar
        description: The area that contains this one. Null for the top area and for groups.
      - name: is_group
        data_type: boolean
        description: Whether this is a group, whose members are in `area_groups`.
