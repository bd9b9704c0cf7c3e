models:
  - name: migration_persistence
    description: >
      How much of a level's residual net migration recurred from one window to the next. One row for each area whose
      siblings' moves are not counted, at levels of ten areas or more.
    columns:
      - name: area_code
        description: The code of the area.
      - name: persistence
        description: >
          The correlation about zero, over the level's areas, between the net migration of the last two windows, kept
          from 0 to 1.
      - name: arrival_rate
        description: Arrivals per person-year, by all channels, as a mean of the recent years.
      - name: departure_rate
        description: Departures per person-year, by all channels, as a mean of the recent years.
      - name: held_rate
        description: The arrival rate less the departure rate, less the parent's same figure. The top area has its own.
