models:
  - name: window_net_migration
    description: >
      Each cohort's mean arrivals, departures and exposure over the years that are in any of the area's windows. One row
      for each area, sex and cohort.
    columns:
      - name: area_code
        description: The code of the area.
      - name: sex
        description: M or F.
      - name: age
        description: The cohort's age on 1 January. -1 is those born in the year, and 100 the open group.
      - name: years
        description: The number of years averaged.
      - name: arrivals
        description: Arrivals a year, by all channels.
      - name: departures
        description: Departures a year, by all channels.
      - name: exposure
        description: >
          The mean of the cohort's size at the start and at the end of the year, in persons. Births are the start of
          cohort -1.
