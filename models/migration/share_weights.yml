models:
  - name: share_weights
    description: >
      The years of `migration_windows`, with the weights that turn a share of mean moves into a mean of yearly shares.
      One row for each area, channel, direction and year.
    columns:
      - name: weight
        description: The mean of the siblings' total moves over this year's total. Null outside the window.

unit_tests:
  - name: weights_give_the_mean_of_the_shares_of_2004_to_2007
    model: share_weights
    description: >
      The totals are 100, 200, 400 and 100, with a mean of 200, so the weights are 2, 1, 0.5 and 2. A's weighted mean is
      (20 + 60 + 20 + 100) / 4 = 50 moves, or 0.25 of 200. That is the mean of its shares, 0.1, 0.3, 0.1 and 0.5. Its
      share of the four years' sum would be 160 / 800 = 0.2. C has another parent, and is in no total.
    given:
      - input: ref('poboa', 'account_flows')
        format: sql
        rows: |
          select *, 'abroad' as channel, 'in' as direction, 'observed' as basis
          from (values
            ('A', 2004, 10), ('A', 2005, 60), ('A', 2006, 40), ('A', 2007, 50), ('A', 2008, 900),
            ('B', 2004, 90), ('B', 2005, 140), ('B', 2006, 360), ('B', 2007, 50), ('B', 2008, 900),
            ('C', 2004, 700)
          ) as flows (area_code, year, moves)
      - input: ref('poboa', 'stg_areas')
        format: sql
        rows: |
          from (values ('A', 'P', 2), ('B', 'P', 2), ('C', 'Q', 2)) as areas (area_code, parent_code, depth)
      - input: ref('poboa', 'migration_windows')
        format: sql
        rows: |
          select
            'A' as area_code, 'abroad' as channel, 'in' as direction, year,
            year <= 2007 as in_window, year >= 2005 as is_recent
          from range(2004, 2009) as years (year)
    expect:
      format: csv
      rows: |
        year,weight
        2004,2
        2005,1
        2006,0.5
        2007,2
        2008,

  - name: years_with_no_moves_and_uncounted_flows_have_no_shares
    model: share_weights
    description: >
      The counted totals are 0, 100 and 400. The empty year weighs 0, and the others' mean is 250, so they weigh 250 /
      100 = 2.5 and 250 / 400 = 0.625. The same totals, if they are only residuals, all weigh 1.
    given:
      - input: ref('poboa', 'account_flows')
        format: sql
        rows: |
          select 'A' as area_code, 'in' as direction, *
          from
            (values (2017, 0), (2018, 100), (2019, 400)) as years (year, moves),
            (values ('abroad', 'observed'), ('outside', 'residual')) as channels (channel, basis)
      - input: ref('poboa', 'stg_areas')
        format: sql
        rows: |
          select 'A' as area_code, 'P' as parent_code, 1 as depth
      - input: ref('poboa', 'migration_windows')
        format: sql
        rows: |
          select 'A' as area_code, channel, 'in' as direction, year, true as in_window, true as is_recent
          from range(2017, 2020) as years (year), (values ('abroad'), ('outside')) as channels (channel)
    expect:
      format: csv
      rows: |
        channel,year,weight
        abroad,2017,0
        abroad,2018,2.5
        abroad,2019,0.625
        outside,2017,1
        outside,2018,1
        outside,2019,1
