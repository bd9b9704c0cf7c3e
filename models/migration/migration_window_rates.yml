models:
  - name: migration_window_rates
    description: >
      Each flow's means over its window and over its recent years. One row for each area, channel, direction, sex and
      age. Departures from age 85 share the figures of that open group.
    columns:
      - name: moves
        description: Moves a year in the window, with the weights of `share_weights`.
      - name: exposure
        description: Person-years a year in the window.
      - name: person_years
        description: The denominator of `rate`, summed over the window, and for departures over the ages from 85.
      - name: rate
        description: The window's moves, unweighted, per person-year.
      - name: recent_moves
        description: Moves a year in the recent years.
      - name: recent_rate
        description: The recent years' moves per person-year.

unit_tests:
  - name: rates_are_the_mean_moves_of_2004_to_2007_over_the_mean_exposure
    model: migration_window_rates
    description: >
      Men's departures in 2004-2007 average (10 + 60 + 40 + 50) / 4 = 40, and their exposure (900 + 1000 + 1000 + 1100)
      / 4 = 1000, so the rate is 0.04. With the weights, the moves average (20 + 60 + 20 + 100) / 4 = 50. The recent
      years, 2005-2008, have 240 moves in 5000 person-years: 60 a year, and a rate of 0.048. 2003 is in neither. Women
      have a tenth of the moves and half the exposure, and so a fifth of the rates.
    given:
      - input: ref('poboa', 'moves_by_age')
        format: sql
        rows: |
          select
            'A' as area_code, 'P' as parent_code, 'within' as channel, 'out' as direction, year, sex, 30 as age,
            year between 2004 and 2007 as in_window, year >= 2005 as is_recent, weight,
            men_moves / if(sex = 'M', 1, 10) as moves, men_exposure / if(sex = 'M', 1, 2) as exposure
          from (values
            (2003, 700, 800, null),
            (2004, 10, 900, 2),
            (2005, 60, 1000, 1),
            (2006, 40, 1000, 0.5),
            (2007, 50, 1100, 2),
            (2008, 90, 1900, null)
          ) as years (year, men_moves, men_exposure, weight), (values ('M'), ('F')) as sexes (sex)
    expect:
      format: csv
      rows: |
        sex,age,moves,exposure,person_years,rate,recent_moves,recent_rate
        M,30,50,1000,4000,0.04,60,0.048
        F,30,5,500,2000,0.008,6,0.0096

  - name: departure_rates_are_flat_from_85_and_arrivals_are_not
    model: migration_window_rates
    description: >
      Age 85 has 500 people and each later age 100, which is 2000 in all. 32 move at 85 and 48 at 100. So each of the 16
      ages has 80 / 16 = 5 departures, at a rate of 80 / 2000 = 0.04. Age 84 keeps its 8 / 100. The same numbers of
      arrivals stay at their own ages.
    given:
      - input: ref('poboa', 'moves_by_age')
        format: sql
        rows: |
          select
            'A' as area_code, 'P' as parent_code, 'abroad' as channel, direction, 2019 as year, 'F' as sex, age,
            true as in_window, true as is_recent, 1 as weight,
            case age when 84 then 8 when 85 then 32 when 100 then 48 else 0 end as moves,
            if(age = 85, 500, 100) as exposure
          from range(84, 101) as ages (age), (values ('out'), ('in')) as directions (direction)
          where direction = 'out' or moves > 0
    expect:
      format: csv
      rows: |
        direction,age,moves,rate
        out,84,8,0.08
        out,85,5,0.04
        out,86,5,0.04
        out,87,5,0.04
        out,88,5,0.04
        out,89,5,0.04
        out,90,5,0.04
        out,91,5,0.04
        out,92,5,0.04
        out,93,5,0.04
        out,94,5,0.04
        out,95,5,0.04
        out,96,5,0.04
        out,97,5,0.04
        out,98,5,0.04
        out,99,5,0.04
        out,100,5,0.04
        in,84,8,0.08
        in,85,32,0.064
        in,100,48,0.48
