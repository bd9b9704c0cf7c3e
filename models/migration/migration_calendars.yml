models:
  - name: migration_calendars
    description: >
      The age pattern of each flow, which is the window's means after three moving averages of five ages, as shares of
      their sum. One row for each area, channel, direction, sex and age.
    data_tests:
      - key_is_unique:
          name: migration_calendars_key_is_unique
          arguments:
            columns: [area_code, channel, direction, sex, age]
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
      - name: age
        description: Completed years. 100 is the open group.
      - name: calendar_share
        description: The age's share of the intensity. The shares of a flow and sex sum to 1.

unit_tests:
  - name: three_averages_of_five_ages_are_one_of_thirteen
    model: migration_calendars
    description: >
      125 men at age 40 become five times 25, then 5 x (1, 2, 3, 4, 5, 4, 3, 2, 1), and then the 13 weights below, each
      the sum of five of those nine numbers. They sum to 125. No woman moves, so each of the 101 ages has an equal
      share.
    given:
      - input: ref('poboa', 'migration_window_means')
        format: sql
        rows: |
          select
            'A' as area_code, 'abroad' as channel, 'in' as direction, sex, age,
            if(sex = 'M' and age = 40, 125, 0) as window_mean
          from range(101) as ages (age), (values ('M'), ('F')) as sexes (sex)
    expect:
      format: sql
      rows: |
        select
          'A' as area_code, 'abroad' as channel, 'in' as direction, sex, age,
          case
            when sex = 'F' then 1 / 101
            when age between 34 and 46 then [1, 3, 6, 10, 15, 18, 19, 18, 15, 10, 6, 3, 1][age - 33] / 125
            else 0
          end as calendar_share
        from range(101) as ages (age), (values ('M'), ('F')) as sexes (sex)

  - name: averages_narrow_at_both_ends_and_shares_still_sum_to_one
    model: migration_calendars
    description: >
      Age 0 keeps its value, and age 1 is the mean of three. So 3375 at age 0 become (3375, 1125, 675), then (3375,
      1725, 1035, 360, 135), and then (3375, 2045, 1326, 651, 306, 99, 27), which sum to 7829. B has the same from age
      100 down.
    given:
      - input: ref('poboa', 'migration_window_means')
        format: sql
        rows: |
          select
            area_code, 'abroad' as channel, 'in' as direction, 'M' as sex, age,
            if(age = end_age, 3375, 0) as window_mean
          from range(101) as ages (age), (values ('A', 0), ('B', 100)) as areas (area_code, end_age)
    expect:
      format: sql
      rows: |
        select
          area_code, 'abroad' as channel, 'in' as direction, 'M' as sex, age,
          coalesce([3375, 2045, 1326, 651, 306, 99, 27][abs(age - end_age) + 1], 0) / 7829 as calendar_share
        from range(101) as ages (age), (values ('A', 0), ('B', 100)) as areas (area_code, end_age)
