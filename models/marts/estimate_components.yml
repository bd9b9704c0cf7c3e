models:
  - name: estimate_components
    description: >
      How each cohort got from one 1 January to the next. Every row balances. `stages.account_years` and
      `stages.account_flows` say which totals and ages were observed.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: estimate_components_key_is_unique
          arguments:
            columns: [area_code, year, sex, age_from]
      - rows_balance: {name: estimate_components_rows_balance}
      - counts_are_real:
          name: estimate_components_counts_are_real
          arguments:
            columns: [population_start, births, deaths, immigration, emigration, internal_in, internal_out, population_end]
      - grid_is_complete:
          name: estimate_components_grid_is_complete
          arguments:
            keys: [year]
            first_age: -1
            every_level: false
      - children_sum_to_parent:
          name: estimate_components_children_sum_to_parent
          arguments:
            keys: [year]
            measures: [population_start, births, deaths, immigration - emigration + internal_in - internal_out, population_end]
      - internal_moves_cancel:
          name: estimate_components_internal_moves_cancel
          arguments:
            keys: [year]
    columns:
      - name: area_code
        data_type: varchar
        description: The code of the area.
      - name: level
        data_type: varchar
        description: The name of the area's level.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: sex
        data_type: varchar
        description: M or F.
      - name: age_from
        data_type: integer
        description: The cohort's first age on 1 January. -1 is those born in the year.
      - name: age_to
        data_type: integer
        description: The cohort's last age on 1 January. Null if open.
      - name: population_start
        data_type: double
        description: The cohort on 1 January. Zero for those born in the year.
      - name: births
        data_type: double
        description: Live births, in the rows of age -1 only.
      - name: deaths
        data_type: double
        description: Deaths.
      - name: immigration
        data_type: double
        description: Arrivals from abroad, or from a part of the country that this level does not cover.
      - name: emigration
        data_type: double
        description: Departures to abroad, or to a part of the country that this level does not cover.
      - name: internal_in
        data_type: double
        description: Arrivals from other areas of the same level.
      - name: internal_out
        data_type: double
        description: Departures to other areas of the same level.
      - name: adjustment
        data_type: double
        description: The change in the stock that the events do not explain.
      - name: population_end
        data_type: double
        description: The same people on the next 1 January.
