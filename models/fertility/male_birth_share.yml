models:
  - name: male_birth_share
    description: The share of boys in the projection's births, and the observed share behind it. It has one row.
    columns:
      - name: births
        description: >
          The top area's births in the last years in which their sex is known. 0 without `observed_sex_ratio`.
      - name: observed_share
        description: The share of boys among them. Null if there are none.
      - name: credibility
        description: The weight of the observed share against the setting `male_birth_share`, from 0 to 1.
      - name: share_used
        description: The share of boys in projected births.

unit_tests:
  - name: the_observed_share_of_boys_is_shrunk_towards_the_setting
    model: male_birth_share
    description: >
      288 of the last two years' 512 births are boys: 0.5625, or 1/16 over the setting. Its weight is 1 - 2 x (0.25 /
      512) x 256 = 0.75, so the share used is 0.5 + 0.75 / 16 = 0.546875.
    given:
      - input: ref('poboa', 'account_years')
        format: sql
        rows: |
          select
            'P' as area_code, 0 as depth, year, true as is_before_base,
            true as has_births, true as has_birth_sexes, false as stocks_show_births
          from range(2017, 2020) as years (year)
      - input: ref('poboa', 'account_cells')
        format: sql
        rows: |
          select *, 'P' as area_code
          from (values
            (2017, 'M', 900), (2018, 'M', 140), (2018, 'F', 110), (2019, 'M', 148), (2019, 'F', 114)
          ) as cells (year, sex, births)
      - input: ref('poboa', 'settings')
        format: sql
        rows: |
          select true as observed_sex_ratio, 2 as fertility_years, 0.5 as male_birth_share
    expect:
      format: csv
      rows: |
        births,observed_share,credibility,share_used
        512,0.5625,0.75,0.546875
