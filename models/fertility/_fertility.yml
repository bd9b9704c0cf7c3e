models:
  - name: fertility_windows
    description: The years that each area's fertility fit uses.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: first_year
        description: The first year that the settings allow.
      - name: last_year
        description: The last year that they allow.
      - name: in_trend
        description: Whether a trend is fitted to this year.
      - name: in_age_trend
        description: Whether trends in the age pattern are too.
      - name: in_pool
        description: Whether a thin area pools this year.
      - name: in_anchor
        description: Whether this year sets the level.
      - name: origin_year
        description: t0 of the log trend.

  - name: observed_fertility
    description: Each area's fertility in each year of the accounts, summarised.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: births
        description: Live births.
      - name: expected_births
        description: Births at the parent's rates.
      - name: total_fertility_rate
        description: Children per woman at the year's rates.
      - name: differential
        description: The TFR over the parent's.
      - name: median_age
        description: The age by which half of the TFR is reached.
      - name: interquartile_range
        description: The years between its quartiles.

  - name: observed_fertility_rates
    description: Births over women's exposure, by single age.

  - name: male_birth_share
    description: The share of boys in the projection's births, and the observed one behind it.
