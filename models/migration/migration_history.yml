models:
  - name: migration_history
    description: >
      Each area's last 15 known years of net migration and growth, with weights that reduce outliers. One row for each
      area and year.
    columns:
      - name: area_code
        description: The code of the area.
      - name: parent_code
        description: The code of its parent. Null for the top area.
      - name: year
        description: The calendar year.
      - name: years_back
        description: The number of later known years, so 0 for the last.
      - name: exposure
        description: Person-years lived in the year.
      - name: net_differential
        description: Net migration per person-year, less the parent's. The top area has its own rate.
      - name: growth_differential
        description: Net migration and natural change per person-year, less the parent's. The top area has its own rate.
      - name: usual_growth
        description: The median of the area's `growth_differential`.
      - name: growth_deviation
        description: Its robust standard deviation, 1.4826 times the median absolute deviation.
      - name: net_weight
        description: Huber's weight of the year in a mean of `net_differential`, from 0 to 1.
      - name: growth_weight
        description: Huber's weight of the year in a mean of `growth_differential`, from 0 to 1.
