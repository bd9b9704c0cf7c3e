models:
  - name: net_migration_outlook
    description: >
      The net migration that each area starts from and tends to. One row for each area with a known year, and none
      without `steady_net_migration`.
    columns:
      - name: area_code
        description: The code of the area.
      - name: credibility
        description: >
          The weight of the area's difference from its parent, n / (n + 2) times P / (P + 100) for n known years and P
          people. It is 1 at the top.
      - name: recent_rate
        description: >
          `credibility` times the mean `net_differential` of `migration_history`, per person-year, with Huber's weights
          halved for each year back.
      - name: long_run_rate
        description: The same with Huber's weights alone.
      - name: arrival_rate
        description: Arrivals per person-year, by all channels, as a mean of the recent years.
      - name: departure_rate
        description: Departures per person-year, by all channels, as a mean of the recent years.
      - name: held_rate
        description: The arrival rate less the departure rate, less the parent's same figure. The top area has its own.
