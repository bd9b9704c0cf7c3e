models:
  - name: one_off_years
    description: >
      Years of extreme net migration, which `one_off_deviations` keeps out of the windows. One row for each such area
      and year.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: net_rate
        description: Net migration per person-year.
      - name: usual_rate
        description: The median of that rate over the area's last 12 known years.
