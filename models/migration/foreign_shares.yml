models:
  - name: foreign_shares
    description: >
      Foreigners' share of the moves abroad in the window. One row for each area, direction, sex and age group, where
      input rows give both nationalities.
    columns:
      - name: area_code
        description: The code of the area.
      - name: direction
        description: "`in` for arrivals, `out` for departures."
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: foreign_share
        description: >
          Foreigners' moves over all moves, from 0 to 1. A group with no moves has the share of both sexes and all ages.

unit_tests:
  - name: foreign_shares_of_the_2010_edition_are_those_of_2006_and_2007
    model: foreign_shares
    description: >
      At 20-24, foreigners make (30 + 90) / (40 + 120) = 0.75 of the moves of 2006-2007, and at 25-29, 10 / 40 = 0.25.
      Nobody moves at 30-34, which takes the share of all ages, 130 / 200 = 0.65.
    given:
      - input: ref('poboa', 'moves_by_nationality')
        format: sql
        rows: |
          select
            'A' as area_code, 'in' as direction, 'M' as sex, year, age_from, nationality,
            if(nationality = 'foreign', foreigners, nationals) as moves
          from (values
            (2005, 20, 1, 900), (2006, 20, 30, 20), (2007, 20, 90, 20), (2008, 20, 1, 900),
            (2007, 25, 10, 30), (2007, 30, 0, 0)
          ) as moves (year, age_from, foreigners, nationals), (values ('foreign'), ('national')) as kinds (nationality)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select 2 as foreign_window_years, 2007 as foreign_window_last_year
    expect:
      format: csv
      rows: |
        age_from,foreign_share
        20,0.75
        25,0.25
        30,0.65
