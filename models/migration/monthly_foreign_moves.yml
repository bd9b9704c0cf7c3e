models:
  - name: monthly_foreign_moves
    description: >
      Foreigners' entries to the top area and exits from it, for the regression of emigration. One row for each
      direction, year and month that input rows give.
    columns:
      - name: direction
        description: "`in` for arrivals, `out` for departures."
      - name: year
        description: The calendar year.
      - name: month
        description: The month, 1 to 12.
      - name: moves
        description: Moves in the month.
