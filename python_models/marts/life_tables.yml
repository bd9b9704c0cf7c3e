models:
  - name: life_tables
    description: Period life tables, past and projected, for every area and group. Small areas' are abridged.
    data_tests:
      - counts_are_real:
          name: life_tables_counts_are_real
          arguments:
            columns: [mx, lx, ex]
    columns:
      - name: scenario
        description: The scenario. `observed` is the past.
      - name: area_code
        description: The code of the area or group.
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
      - name: basis
        description: "`observed`; `derived` if the ages were not given; `pooled` if too few died and the top area's rates were mixed in; or `projected`."
      - name: mx
        description: Deaths per person-year.
      - name: qx
        description: The risk of dying in the group.
      - name: ax
        description: Years lived in the group by those who die in it.
      - name: lx
        description: Survivors to the start of the group, of 100,000 born.
      - name: dx
        description: Deaths in the group, of 100,000 born.
      - name: person_years
        description: Years lived in the group (Lx).
      - name: person_years_above
        description: Years lived from the start of the group on (Tx).
      - name: ex
        description: Life expectancy at the start of the group.
