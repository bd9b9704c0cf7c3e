models:
  - name: destination_ages
    description: >
      Moves between pairs of areas by sex and age, summed over the window. One row for each pair, sex and age range that
      input rows give, at levels of up to 100 areas. Ranges may overlap.
    columns:
      - name: origin
        description: The code of the area where the moves start.
      - name: destination
        description: The code of the area where the moves end.
      - name: sex
        description: M or F. Null if the rows are of both sexes.
      - name: age_from
        description: The first age of the range, in completed years.
      - name: age_to
        description: The last age of the range. 100 is the open group.
      - name: moves
        description: Moves in all the years of the window.

unit_tests:
  - name: moves_by_age_are_summed_over_the_window_and_counted_once
    model: destination_ages
    description: >
      Men of 20-24 make 10 + 30 = 40 moves from A to B in the window. The row for all ages in 2006 repeats those moves
      in less detail, and 2008 is not in the window.
    given:
      - input: ref('poboa', 'stg_migration')
        format: sql
        rows: |
          select
            *, 'A' as origin, 'B' as destination, 'M' as sex, null::integer as birth_year, null::text as nationality,
            null::integer as month, null::integer as semester
          from (values
            (2006, 20, 24, 10), (2006, null, null, 10), (2007, 20, 24, 30), (2008, 20, 24, 900)
          ) as moves (year, age_from, age_to, count)
      - input: ref('poboa', 'stg_areas')
        format: sql
        rows: |
          select area_code, 1 as depth, ['P', area_code] as ancestor_codes
          from (values ('A'), ('B')) as areas (area_code)
      - input: ref('poboa', 'pair_windows')
        format: sql
        rows: |
          select 'A' as origin, year from range(2004, 2008) as years (year)
    expect:
      format: csv
      rows: |
        origin,destination,sex,age_from,age_to,moves
        A,B,M,20,24,40
