models:
  - name: projected_cells
    description: Each projected cohort's stocks and events in each year. The same row has the corrected rates by completed age.

  - name: projected_flows
    description: Each area's total projected moves, by channel.
    columns:
      - name: scenario
        description: The scenario.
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
