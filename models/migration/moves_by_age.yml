models:
  - name: moves_by_age
    description: The accounts' moves before the base. One row for each area, channel, direction, year, sex and age.
    columns:
      - name: moves
        description: Moves in the year.
      - name: exposure
        description: Person-years lived at that age in the year.

unit_tests:
  - name: lists_hold_men_of_0_to_100_and_then_women
    model: moves_by_age
    description: >
      The lists count from 0 to 201, in ones for moves and in tens for exposure. So men of age x have x moves, and women
      101 + x. The year after the base has no rows.
    given:
      - input: ref('poboa', 'account_move_ages')
        format: sql
        rows: |
          select
            'A' as area_code, year, 'abroad' as channel, 'out' as direction,
            range(202) as moves_by_age, range(0, 2020, 10) as exposure_by_age
          from range(2019, 2021) as years (year)
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select 'A' as area_code, 'P' as parent_code, 1 as depth, year, year < 2020 as is_before_base
          from range(2019, 2021) as years (year)
      - input: ref('poboa', 'share_weights')
        format: sql
        rows: |
          select
            'A' as area_code, 'abroad' as channel, 'out' as direction, 2019 as year,
            true as in_window, false as is_recent, 2 as weight
    expect:
      format: sql
      rows: |
        select
          'A' as area_code, 'P' as parent_code, 1 as depth, 'abroad' as channel, 'out' as direction, 2019 as year,
          true as in_window, false as is_recent, 2 as weight, sex, age, first + age as moves, 10 * moves as exposure
        from (values ('M', 0), ('F', 101)) as sexes (sex, first), range(101) as ages (age)
