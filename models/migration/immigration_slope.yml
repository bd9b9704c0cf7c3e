models:
  - name: immigration_slope
    description: The end of the top area's series of immigration from abroad, where a cubic path starts. It has one row.
    columns:
      - name: last_moves
        description: Arrivals in the year before the base. Null if they were borrowed.
      - name: slope
        description: Their change from the year before that, in persons. Null if either year was borrowed.
