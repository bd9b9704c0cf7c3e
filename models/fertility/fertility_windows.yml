models:
  - name: fertility_windows
    description: The years that each area's fertility fit uses. One row for each area and year before the base.
    data_tests:
      - key_is_unique:
          name: fertility_windows_key_is_unique
          arguments:
            columns: [area_code, year]
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: first_year
        description: The first year that the settings allow. Null if they set none.
      - name: last_year
        description: The last year that the settings allow. Null if they set none.
      - name: in_trend
        description: Whether the trend is fitted to this year, of the rates at the top and of the differential below it.
      - name: in_age_trend
        description: Whether the trends of the median age and the interquartile range are fitted to this year.
      - name: in_pool
        description: Whether an area with few births may pool this year.
      - name: in_anchor
        description: Whether this year is averaged for the level through which the trend passes.
      - name: origin_year
        description: t0 in the trend a + b ln(t - t0).

unit_tests:
  - name: fertility_trends_and_anchors_keep_to_each_levels_years
    model: fertility_windows
    description: >
      The top's trend is set to 2008-2011, so its three anchor years are 2009-2011. The small area's is set to end in
      2010, so its anchor is 2008-2010. Its mothers' ages are unknown in 2009, which then serves only for the level. The
      top's t0 is set to 1995, and the small area's to 1993.
    given:
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select
            *, depth > 0 as is_small_area, true as is_before_base, true as has_births, false as stocks_show_births,
            true as has_population_ages, (area_code, year) != ('A', 2009) as has_birth_ages
          from (values ('P', 0), ('A', 1)) as areas (area_code, depth), range(2007, 2012) as years (year)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select
            null::integer as fertility_years, 3 as anchor_years,
            1995 as fertility_origin_year, 2008 as fertility_first_year, 2011 as fertility_last_year,
            1990 as area_fertility_origin_year, 2007 as area_fertility_first_year, 2009 as area_fertility_last_year,
            1993 as small_area_fertility_origin_year, null::integer as small_area_fertility_first_year,
            2010 as small_area_fertility_last_year
    expect:
      format: csv
      rows: |
        area_code,year,in_trend,in_age_trend,in_anchor,origin_year
        P,2007,false,false,false,1995
        P,2008,true,true,false,1995
        P,2009,true,true,true,1995
        P,2010,true,true,true,1995
        P,2011,true,true,true,1995
        A,2007,false,false,false,1993
        A,2008,true,true,true,1993
        A,2009,true,false,true,1993
        A,2010,true,true,true,1993
        A,2011,false,false,false,1993
