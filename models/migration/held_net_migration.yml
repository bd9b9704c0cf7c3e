models:
  - name: held_net_migration
    description: >
      The crude migration rates of the recent years, which the projection has if it holds migration constant. One row
      for each area.
    columns:
      - name: area_code
        description: The code of the area.
      - name: arrival_rate
        description: Arrivals per person-year, by all channels, as a mean of the recent years.
      - name: departure_rate
        description: Departures per person-year, by all channels, as a mean of the recent years.
      - name: held_rate
        description: The arrival rate less the departure rate, less the parent's same figure. The top area has its own.
      - name: siblings_are_counted
        description: Whether input rows count any moves of the area or its siblings in those years.
