models:
  - name: observed_internal_intensity
    description: >
      The yearly intensity of moves between the top area's sub-areas, for its regression. One row for each of them, year
      and sex.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: sex
        description: M or F.
      - name: intensity
        description: The sum over age of the departure rates per person-year (IGE's ISE int).
      - name: is_observed
        description: Whether input rows count the moves.

unit_tests:
  - name: internal_intensity_is_the_sum_of_the_rates_flat_from_85
    model: observed_internal_intensity
    description: >
      The rate at age 30 is 25 / 100. The 16 ages from 85 have 64 departures in 15 x 100 + 548 = 2048 person-years, so
      the intensity is 0.25 + 16 x 64 / 2048 = 0.75. Moves abroad do not count.
    given:
      - input: ref('poboa', 'moves_by_age')
        format: sql
        rows: |
          select
            'A' as area_code, 1 as depth, channel, 'out' as direction, 2007 as year, 'M' as sex, age,
            case age when 30 then 25 when 90 then 64 else 0 end as moves, if(age = 85, 548, 100) as exposure
          from range(101) as ages (age), (values ('within'), ('abroad')) as channels (channel)
      - input: ref('poboa', 'account_flows')
        format: sql
        rows: |
          select 'A' as area_code, 'within' as channel, 'out' as direction, 2007 as year, 'observed' as basis
    expect:
      format: csv
      rows: |
        area_code,year,sex,intensity,is_observed
        A,2007,M,0.75,true
