models:
  - name: correction_factors
    description: >
      What consistency and controls did to the assumed rates. One factor serves all of a parent's children.
    columns:
      - name: scenario
        description: The scenario.
      - name: level
        description: The level whose rates were corrected.
      - name: parent_code
        description: Their parent, or the top area itself.
      - name: year
        description: The calendar year.
      - name: component
        description: "`fertility`, `mortality`, `ageing` (R), or a channel and a direction."
      - name: sex
        description: M or F.
      - name: age_from
        description: The cohort's first age, or for fertility the mother's.
      - name: factor
        description: Corrected over assumed events.
