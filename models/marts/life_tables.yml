models:
  - name: life_tables
    description: Period life tables, past and projected, for every area and group. Small areas' are abridged.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: life_tables_key_is_unique
          arguments:
            columns: [scenario, area_code, year, sex, age_from]
      - counts_are_real:
          name: life_tables_counts_are_real
          arguments:
            columns: [mx, lx, ex]
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario. `observed` is the past.
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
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
      - name: basis
        data_type: varchar
        description: "`observed`; `derived` if the ages were not given; `pooled` if too few died and the top area's rates were mixed in; `borrowed` if from a standard schedule; or `projected`."
      - name: mx
        data_type: double
        description: Deaths per person-year.
      - name: qx
        data_type: double
        description: The risk of dying in the group.
      - name: ax
        data_type: double
        description: Years lived in the group by those who die in it.
      - name: lx
        data_type: double
        description: Survivors to the start of the group, of 100,000 born.
      - name: dx
        data_type: double
        description: Deaths in the group, of 100,000 born.
      - name: person_years
        data_type: double
        description: Years lived in the group (Lx).
      - name: person_years_above
        data_type: double
        description: Years lived from the start of the group on (Tx).
      - name: ex
        data_type: double
        description: Life expectancy at the start of the group.
