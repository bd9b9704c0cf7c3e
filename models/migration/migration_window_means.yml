models:
  - name: migration_window_means
    description: >
      `migration_window_rates`, after ages with few people have borrowed from the area's siblings. One row for each
      area, channel, direction, sex and age.
    columns:
      - name: own_weight
        description: The weight of the area's own figure, from 0 to 1.
      - name: mean_moves
        description: Moves a year in the window.
      - name: window_mean
        description: The window's departures per person-year, or its arrivals a year.
      - name: recent_mean
        description: The same in the recent years.

unit_tests:
  - name: departures_are_topped_up_to_five_person_years
    model: migration_window_means
    description: >
      The siblings A and B have rates of 10 / 40 = 0.25 at age 20 and 5 / 40 = 0.125 at 21. At these rates B would have
      0.625 + 1.25 = 1.875 moves. It has 3.75, so its level is 2. Its 2.5 person-years at age 20 weigh 2.5 / 5 = 0.5,
      which gives a rate of 0.5 x 1 + 0.5 x 0.25 x 2 = 0.75, and 0.75 x 2.5 = 1.875 moves. Its recent rate of 0.5
      becomes 0.25 + 0.25. Other ages keep their own rates, and arrivals their own numbers. C is a top area.
    given:
      - input: ref('poboa', 'migration_window_rates')
        format: sql
        rows: |
          select
            *, 'abroad' as channel, 'M' as sex, exposure as person_years, moves / exposure as rate,
            moves / 2 as recent_moves, rate / 2 as recent_rate
          from (values
            ('A', 'P', 'out', 20, 7.5, 37.5),
            ('A', 'P', 'out', 21, 3.75, 30),
            ('B', 'P', 'out', 20, 2.5, 2.5),
            ('B', 'P', 'out', 21, 1.25, 10),
            ('B', 'P', 'in', 20, 3, 2.5),
            ('C', null, 'out', 20, 90, 100)
          ) as rates (area_code, parent_code, direction, age, moves, exposure)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select false as shrink_to_parent, 10 as min_events
    expect:
      format: csv
      rows: |
        area_code,direction,age,own_weight,mean_moves,window_mean,recent_mean
        A,out,20,1,7.5,0.2,0.1
        A,out,21,1,3.75,0.125,0.0625
        B,out,20,0.5,1.875,0.75,0.5
        B,out,21,1,1.25,0.125,0.0625
        B,in,20,1,3,3,1.5
        C,out,20,1,90,0.9,0.45

  - name: shrink_to_parent_adds_min_events_people_to_every_age
    model: migration_window_means
    description: >
      With 10 people added, A's 30 weigh 0.75 and B's 10 weigh 0.5. The siblings' rate is 10 / 40 at both ages, and both
      levels are 1, so A expects 7.5 arrivals at each age and B 2.5. A's 6 become 0.75 x 6 + 0.25 x 7.5 = 6.375, and its
      9 become 8.625. B's 4 become 0.5 x 4 + 0.5 x 2.5 = 3.25, and its 1 becomes 1.75.
    given:
      - input: ref('poboa', 'migration_window_rates')
        format: sql
        rows: |
          select
            *, 'P' as parent_code, 'abroad' as channel, 'in' as direction, 'M' as sex, 4 * exposure as person_years,
            moves / exposure as rate, moves as recent_moves, rate as recent_rate
          from (values
            ('A', 20, 6, 30), ('A', 21, 9, 30), ('B', 20, 4, 10), ('B', 21, 1, 10)
          ) as rates (area_code, age, moves, exposure)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select true as shrink_to_parent, 10 as min_events
    expect:
      format: csv
      rows: |
        area_code,age,own_weight,window_mean,recent_mean
        A,20,0.75,6.375,6.375
        A,21,0.75,8.625,8.625
        B,20,0.5,3.25,3.25
        B,21,0.5,1.75,1.75
