models:
  - name: areas
    description: The tree of areas, as given.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: areas_key_is_unique
          arguments:
            columns: [area_code]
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
      - name: parent_code
        data_type: varchar
        description: The area that contains this one. Null at the top.
