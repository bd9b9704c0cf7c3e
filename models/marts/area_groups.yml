models:
  - name: area_groups
    description: Sets of areas, with a row for each member.
    columns:
      - name: group_code
        description: The code of the group.
      - name: name
        description: The group's name.
      - name: kind
        description: The kind of group.
      - name: area_code
        description: A member.
