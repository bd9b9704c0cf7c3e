models:
  - name: pair_windows
    description: The years over which destination shares are averaged. One row for each origin, channel and year.
    columns:
      - name: departures
        description: The origin's moves to all destinations of this channel in the year.

unit_tests:
  - name: pairs_of_the_2010_edition_are_those_of_2004_to_2007
    model: pair_windows
    description: >
      A has rows for 2002-2009, and takes the four years that end in 2007, each with 10 + 30 departures. D has none that
      early, so it takes what it has before the base of 2009.
    given:
      - input: ref('poboa', 'account_pairs')
        format: sql
        rows: |
          select *, 'within' as channel
          from
            (values ('A', 'B', 10), ('A', 'C', 30), ('D', 'B', 5)) as pairs (origin, destination, moves),
            range(2002, 2010) as years (year)
          where origin = 'A' or year >= 2008
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select 2009 as base_year, 4 as internal_window_years, 2007 as internal_window_last_year
    expect:
      format: csv
      rows: |
        origin,year,departures
        A,2004,40
        A,2005,40
        A,2006,40
        A,2007,40
        D,2008,5
