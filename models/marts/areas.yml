models:
  - name: areas
    description: The tree of areas, as given.
    columns:
      - name: area_code
        description: The code of the area.
      - name: name
        description: The area's name.
      - name: level
        description: The name of the area's level.
      - name: parent_code
        description: The area that contains this one. Null at the top.
