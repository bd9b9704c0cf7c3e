models:
  - name: ageing_shares
    description: >
      R, from each small area's mean structure in the Januaries with known ages. One row for each small area, sex and
      closed age group.
    columns:
      - name: area_code
        description: The code of the area.
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: age_to
        description: The last age of the group.
      - name: ageing_share
        description: "R: the share of the group that has its last age, and so moves up to the next group in a year."
      - name: borrowed_share
        description: >
          The weight in R of the whole level's structure. It is 0 in a group of at least four times `min_events` people.

unit_tests:
  - name: r_is_the_last_ages_share_of_the_mean_structure
    model: ageing_shares
    description: >
      The last two Januaries have 500 and 1000 women at each age from 20 to 23, and 1000 and 3000 at 24. The means are
      750 and 2000, so R = 2000 / (4 x 750 + 2000) = 0.4. The mean of the two years' shares would be 0.38. Each January
      is the end of the year before, when its cohorts were a year younger.
    given:
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select
            'A' as area_code, 2 as depth, year, true as is_before_base, true as is_small_area, true as has_end_ages
          from range(2009, 2012) as years (year)
      - input: ref('poboa', 'account_cells')
        format: sql
        rows: |
          select 'A' as area_code, year, 'F' as sex, age, if(age + 1 = 24, last_age, other_ages) as population_end
          from
            (values (2009, 900, 0), (2010, 500, 1000), (2011, 1000, 3000)) as years (year, other_ages, last_age),
            range(18, 25) as cohorts (age)
      - input: ref('poboa', 'age_groups')
        format: sql
        rows: |
          select 20 as age_from, 24 as age_to
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select 2 as structure_years, null::integer as structure_first_year, 10 as min_events
    expect:
      format: csv
      rows: |
        area_code,sex,age_from,ageing_share,borrowed_share
        A,F,20,0.4,0

  - name: a_small_group_is_topped_up_with_the_levels_structure
    model: ageing_shares
    description: >
      A has 8 women of 20-24 and none of 24. B has 115, and 31 of 24. With one more at each age, the level's share is
      (31 + 1) / (123 + 5) = 0.25. A needs 32 more to reach 4 x 10, so R = 32 x 0.25 / 40 = 0.2, of which 32 / 40 is
      borrowed. B keeps its own 31 / 115.
    given:
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select
            area_code, 2 as depth, 2011 as year, true as is_before_base, true as is_small_area, true as has_end_ages
          from (values ('A'), ('B')) as areas (area_code)
      - input: ref('poboa', 'account_cells')
        format: sql
        rows: |
          select area_code, 2011 as year, 'F' as sex, age, if(age + 1 = 24, last_age, other_ages) as population_end
          from
            (values ('A', 2, 0), ('B', 21, 31)) as areas (area_code, other_ages, last_age),
            range(19, 24) as cohorts (age)
      - input: ref('poboa', 'age_groups')
        format: sql
        rows: |
          select 20 as age_from, 24 as age_to
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select 10 as structure_years, null::integer as structure_first_year, 10 as min_events
    expect:
      format: sql
      rows: |
        select *, 'F' as sex, 20 as age_from, 24 as age_to
        from (values ('A', 0.2, 0.8), ('B', 31 / 115, 0)) as shares (area_code, ageing_share, borrowed_share)
