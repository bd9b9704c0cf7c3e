models:
  - name: counted_flows
    description: Whether input rows count each flow in its window. One row for each area, channel and direction.
    columns:
      - name: area_code
        description: The code of the area.
      - name: channel
        description: >
          Where the other end of the move lies: `abroad`, `outside`, `within`, `across`, `edge_within` or `edge_across`.
      - name: direction
        description: "`in` for arrivals, `out` for departures."
      - name: is_counted
        description: Whether rows give the flow's total in any year of the window.
      - name: has_move_ages
        description: Whether rows give the movers' ages in every year of the window.
