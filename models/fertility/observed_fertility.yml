models:
  - name: observed_fertility
    description: Summaries of the accounts' fertility at ages 15 to 49. One row for each area and year.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: births
        description: Live births.
      - name: expected_births
        description: The births that the area's women would have at the parent's rates. The top area uses its own.
      - name: total_fertility_rate
        description: The sum of the rates over age (TFR), in children per woman.
      - name: differential
        description: The TFR over the parent's. Null if the parent has no births.
      - name: median_age
        description: The exact age by which half of the TFR is reached, in years. Null if there are no births.
      - name: interquartile_range
        description: The years between the ages at which a quarter and three quarters of the TFR are reached.

unit_tests:
  - name: quartiles_are_interpolated_in_cumulated_fertility
    model: observed_fertility
    description: >
      A's rates at 29, 30 and 31 are 0.25, 0.5 and 0.25, so its TFR is 1. A quarter is reached at exact age 30, half at
      30.5 and three quarters at 31. The parent's are 1, 0.5 and 0.5: a TFR of 2, with quartiles at 29.5, 30 and 31. So
      A's differential is 0.5, and its 100 women of each age would have 200 births at the parent's rates.
    given:
      - input: ref('poboa', 'observed_fertility_rates')
        format: sql
        rows: |
          select *, 2011 as year, rate * exposure as births
          from (values
            ('A', 29, 100, 0.25), ('A', 30, 100, 0.5), ('A', 31, 100, 0.25),
            ('P', 29, 400, 1), ('P', 30, 400, 0.5), ('P', 31, 400, 0.5)
          ) as rates (area_code, age, exposure, rate)
      - input: ref('poboa', 'stg_areas')
        format: sql
        rows: |
          from (values ('P', null), ('A', 'P')) as areas (area_code, parent_code)
    expect:
      format: csv
      rows: |
        area_code,births,expected_births,total_fertility_rate,differential,median_age,interquartile_range
        A,100,200,1,0.5,30.5,1
        P,800,800,2,1,30,1.5
