models:
  - name: projected_cells
    description: Each projected cohort's year, and beside it the corrected rates at that age.

  - name: projected_flows
    description: Each area's total projected moves, by channel.
    columns:
      - name: scenario
        description: The scenario. `observed` is the past.
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: channel
        description: "Where the other end of the move lies: see docs/architecture.md."
      - name: direction
        description: "`in` or `out`."
      - name: moves
        description: Changes of residence.
