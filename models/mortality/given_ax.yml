models:
  - name: given_ax
    description: >
      The years lived in the year of death, where the input gives them or they can be computed. One row for each area,
      sex and age under 100. An area with none of its own has its nearest ancestor's.
    columns:
      - name: area_code
        description: The code of the area.
      - name: sex
        description: M or F.
      - name: age
        description: Completed years.
      - name: ax
        description: >
          The mean fraction of the year of age that is lived by those who die in it, over the last three known years.
      - name: basis
        description: "`given` by `schedules`, or `computed` from deaths by age and year of birth."

unit_tests:
  - name: ax_is_the_mean_of_three_years_of_the_nearest_area
    model: given_ax
    description: >
      P's last three years before the base of 2012 give (0.125 + 0.25 + 0.375) / 3 = 0.25 for both sexes, and come
      before its computed value. A has a computed value of its own for men, and takes P's for women.
    given:
      - input: ref('poboa', 'stg_schedules')
        format: sql
        rows: |
          select *, 'P' as area_code, 'mortality' as schedule, null::text as sex, 0 as age_from, 0 as age_to
          from (values (2008, 0.9), (2009, 0.125), (2010, 0.25), (2011, 0.375), (2012, 0.9)) as years (year, ax)
      - input: ref('poboa', 'observed_ax')
        format: sql
        rows: |
          from (values ('P', 'M', 0, 0.3), ('A', 'M', 0, 0.2)) as computed (area_code, sex, age, ax)
      - input: ref('poboa', 'stg_areas')
        format: sql
        rows: |
          from (values ('P', ['P']), ('A', ['P', 'A'])) as areas (area_code, ancestor_codes)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select 2012 as base_year
    expect:
      format: csv
      rows: |
        area_code,sex,age,ax,basis
        P,M,0,0.25,given
        P,F,0,0.25,given
        A,M,0,0.2,computed
        A,F,0,0.25,given
