models:
  - name: migration_intensities
    description: >
      The level of each flow that the projection starts from. One row for each area, channel, direction and sex.
    columns:
      - name: area_code
        description: The code of the area.
      - name: channel
        description: >
          Where the other end of the move lies: `abroad`, `outside`, `within`, `across`, `edge_within` or `edge_across`.
      - name: direction
        description: "`in` for arrivals, `out` for departures."
      - name: sex
        description: M or F.
      - name: intensity
        description: >
          For departures, the sum over age of the rates per person-year (IGE's ISE). For arrivals, persons a year.
      - name: distribution_share
        description: >
          The area's share of its siblings' moves of this kind and sex in the window, itself included. Null if they have
          none.
      - name: is_pooled
        description: Whether any age under 85 borrowed from the siblings' age pattern.

unit_tests:
  - name: intensity_has_the_recent_level_and_the_windows_split_by_sex
    model: migration_intensities
    description: >
      A's departure rates sum to 0.375 for men and 0.125 for women in the window, or 3 to 1. Its recent rates sum to 1,
      which is split into 0.75 and 0.25. B has one sex, and so its recent 0.5. A has 30 of the siblings' 40 male
      departures. Arrivals at the top are split likewise: 200 recent ones as 60 to 20. Below it they stay the window's.
      Only B has borrowed at an age under 85.
    given:
      - input: ref('poboa', 'migration_window_means')
        format: sql
        rows: |
          select *, 'abroad' as channel
          from (values
            ('A', 'P', 'out', 'M', 20, 1, 10, 0.125, 0.25),
            ('A', 'P', 'out', 'M', 85, 0.5, 20, 0.25, 0.25),
            ('A', 'P', 'out', 'F', 20, 1, 10, 0.125, 0.5),
            ('B', 'P', 'out', 'M', 84, 0.5, 10, 0.25, 0.5),
            ('P', null, 'in', 'M', 20, 1, 60, 60, 100),
            ('P', null, 'in', 'F', 20, 1, 20, 20, 100),
            ('A', 'P', 'in', 'M', 20, 1, 45, 45, 70)
          ) as means (area_code, parent_code, direction, sex, age, own_weight, mean_moves, window_mean, recent_mean)
    expect:
      format: csv
      rows: |
        area_code,direction,sex,intensity,distribution_share,is_pooled
        A,out,M,0.75,0.75,false
        A,out,F,0.25,1,false
        B,out,M,0.5,0.25,true
        P,in,M,150,1,false
        P,in,F,50,1,false
        A,in,M,45,1,false
