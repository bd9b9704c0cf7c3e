models:
  - name: yearly_net_migration
    description: Net migration and growth before the base. One row for each area and year.
    columns:
      - name: area_code
        description: The code of the area.
      - name: parent_code
        description: The code of its parent. Null for the top area.
      - name: year
        description: The calendar year.
      - name: exposure
        description: Person-years lived in the year.
      - name: is_known
        description: Whether every flow was counted or follows from the stocks, so that none was borrowed.
      - name: net_migration
        description: Arrivals less departures, in persons.
      - name: natural_change
        description: Births less deaths, in persons.
      - name: net_rate
        description: Net migration per person-year.
      - name: net_differential
        description: Net migration per person-year, less the parent's. The top area has its own rate.
      - name: growth_differential
        description: Net migration and natural change per person-year, less the parent's. The top area has its own rate.
