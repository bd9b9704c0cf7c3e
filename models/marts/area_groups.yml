models:
  - name: area_groups
    description: Sets of areas, with a row for each member.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: area_groups_key_is_unique
          arguments:
            columns: [group_code, area_code]
    columns:
      - name: group_code
        data_type: varchar
        description: The code of the group.
      - name: name
        data_type: varchar
        description: The group's name.
      - name: kind
        data_type: varchar
        description: The kind of group.
      - name: area_code
        data_type: varchar
        description: A member.
