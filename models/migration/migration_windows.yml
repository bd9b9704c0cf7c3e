models:
  - name: migration_windows
    description: The years that each flow's means use. One row for each area, channel, direction and year that is used.
    data_tests:
      - key_is_unique:
          name: migration_windows_key_is_unique
          arguments:
            columns: [area_code, channel, direction, year]
    columns:
      - name: area_code
        description: The code of the area.
      - name: channel
        description: >
          Where the other end of the move lies: `abroad`, `outside`, `within`, `across`, `edge_within` or `edge_across`.
      - name: direction
        description: "`in` for arrivals, `out` for departures."
      - name: year
        description: The calendar year.
      - name: basis
        description: >
          `observed` if rows count the moves, `residual` if they follow from the stocks, or `borrowed` if from borrowed
          rates.
      - name: in_window
        description: Whether calendars and shares average this year.
      - name: is_recent
        description: Whether the level of the intensity averages this year.

unit_tests:
  - name: the_2010_edition_averages_2004_to_2007_and_abroad_2006_to_2007
    model: migration_windows
    description: >
      The base is 2009. The four years that end in 2007 are 2004-2007, and the two are 2006-2007. The recent years are
      as many, but end in 2008.
    given:
      - input: ref('poboa', 'account_flows')
        format: sql
        rows: |
          select 'A' as area_code, channel, 'out' as direction, year, 'observed' as basis
          from range(2002, 2010) as years (year), (values ('within'), ('abroad')) as channels (channel)
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select 'A' as area_code, 'P' as parent_code, year, 1000 as exposure, year < 2009 as is_before_base
          from range(2002, 2010) as years (year)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select
            4 as internal_window_years, 2007 as internal_window_last_year,
            2 as foreign_window_years, 2007 as foreign_window_last_year
      - input: ref('poboa', 'one_off_years')
        format: sql
        rows: |
          select 'A' as area_code, 0 as year where false
    expect:
      format: csv
      rows: |
        channel,year,in_window,is_recent
        within,2004,true,false
        within,2005,true,true
        within,2006,true,true
        within,2007,true,true
        within,2008,false,true
        abroad,2006,true,false
        abroad,2007,true,true
        abroad,2008,false,true

  - name: siblings_share_a_window_but_for_their_one_off_years
    model: migration_windows
    description: >
      A has 950 people and B 50. In 2018 only B's moves are known: 5% of the people, so both skip it. In 2019 only A's
      are: 95%, which is over 90%. So the last two years are 2017 and 2019, and for B, whose 2017 is a one-off, 2016 and
      2019.
    given:
      - input: ref('poboa', 'account_flows')
        format: sql
        rows: |
          select
            area_code, 'within' as channel, 'out' as direction, year,
            if((area_code, year) in (('A', 2018), ('B', 2019)), 'borrowed', 'observed') as basis
          from range(2015, 2020) as years (year), (values ('A'), ('B')) as areas (area_code)
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select area_code, 'P' as parent_code, year, exposure, true as is_before_base
          from range(2015, 2020) as years (year), (values ('A', 950), ('B', 50)) as areas (area_code, exposure)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select
            2 as internal_window_years, null::integer as internal_window_last_year,
            2 as foreign_window_years, null::integer as foreign_window_last_year
      - input: ref('poboa', 'one_off_years')
        format: sql
        rows: |
          select 'B' as area_code, 2017 as year
    expect:
      format: csv
      rows: |
        area_code,year,in_window
        A,2017,true
        A,2019,true
        B,2016,true
        B,2019,true
