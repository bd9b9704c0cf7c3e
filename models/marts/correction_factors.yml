models:
  - name: correction_factors
    description: >
      What consistency and controls did to the assumed rates. One factor serves all of a parent's sub-areas. A
      scenario that controls do not bind assumes the controlled central's rates.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: correction_factors_key_is_unique
          arguments:
            columns: [scenario, level, parent_code, year, component, sex, age_from]
    columns:
      - name: scenario
        data_type: varchar
        description: The scenario.
      - name: level
        data_type: varchar
        description: The level whose rates were corrected.
      - name: parent_code
        data_type: varchar
        description: Their parent, or the top area itself.
      - name: year
        data_type: integer
        description: The calendar year.
      - name: component
        data_type: varchar
        description: "`fertility`, `mortality`, `ageing` (R), or a channel and a direction."
      - name: sex
        data_type: varchar
        description: M or F.
      - name: age_from
        data_type: integer
        description: The cohort's first age, or for fertility the mother's.
      - name: factor
        data_type: double
        description: Corrected over assumed events.
