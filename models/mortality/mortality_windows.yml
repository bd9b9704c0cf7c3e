models:
  - name: mortality_windows
    description: The years that each area's mortality fit uses. One row for each area and year before the base.
    data_tests:
      - key_is_unique:
          name: mortality_windows_key_is_unique
          arguments:
            columns: [area_code, year]
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: open_age
        description: The age from which deaths or stocks are known only as one open group.
      - name: in_trend
        description: Whether the top area's trend is fitted to this year. False below the top.
      - name: in_anchor
        description: Whether the level of that trend is fitted to this year. False below the top.
      - name: in_pool
        description: Whether a top area with few deaths may pool this year. False below the top.
      - name: in_brass
        description: Whether this year's survivors are averaged for the Brass fit. False at the top.

unit_tests:
  - name: mortality_windows_skip_the_excluded_years
    model: mortality_windows
    description: >
      The trend is set to start in 2007, and 2010 is excluded. So the top's trend has 2007-2009 and 2011, and its anchor
      the last three of them. The area below it averages its last four years, which are the same as the trend's.
    given:
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select
            *, true as is_before_base, 100 as open_age, true as has_deaths, false as stocks_show_deaths,
            true as has_death_ages, true as has_population_ages
          from (values ('P', 0), ('A', 1)) as areas (area_code, depth), range(2006, 2012) as years (year)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select
            2007 as mortality_first_year, null::integer as mortality_years, [2010] as excluded_mortality_years,
            3 as anchor_years, 4 as brass_years
    expect:
      format: csv
      rows: |
        area_code,year,in_trend,in_anchor,in_pool,in_brass
        P,2006,false,false,true,false
        P,2007,true,false,true,false
        P,2008,true,true,true,false
        P,2009,true,true,true,false
        P,2010,false,false,false,false
        P,2011,true,true,true,false
        A,2006,false,false,false,false
        A,2007,false,false,false,true
        A,2008,false,false,false,true
        A,2009,false,false,false,true
        A,2010,false,false,false,false
        A,2011,false,false,false,true
