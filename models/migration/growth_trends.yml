models:
  - name: growth_trends
    description: >
      Each area's long-run and recent growth, and its volatility. One row for each area with a known year. Rates are per
      person-year and less the parent's, except at the top.
    columns:
      - name: area_code
        description: The code of the area.
      - name: known_years
        description: The number of years in `migration_history`, at most 15.
      - name: people
        description: Person-years lived in the last of them.
      - name: long_run_growth
        description: The mean growth rate, with Huber's weights.
      - name: long_run_net_migration
        description: The mean net migration rate, with Huber's weights.
      - name: recent_growth
        description: >
          The mean growth rate, with each year weighted 0.3 times the next, and capped at three robust standard
          deviations from the median.
      - name: volatility
        description: >
          The root mean square deviation of the growth rate from its median, with each deviation capped at 0.05.
