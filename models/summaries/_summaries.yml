models:
  - name: death_rates
    description: The rates of every life table, past and projected.

  - name: lowest_estimates
    description: Every estimate at the lowest level that has it, in five-year groups, before it is rounded to whole persons.

  - name: lowest_projection
    description: The projection of the lowest areas, in five-year groups, before it is rounded to whole persons.

  - name: observed_band_rates
    description: Past deaths and exposure in the age bands of each area's life table.

  - name: area_members
    description: Every area and group with its members, and also the groups that stand for areas since split.

  - name: reporting_areas
    description: Every area and group, with the areas that it sums.
    columns:
      - name: area_code
        description: The code of the area or group.
      - name: name
        description: The name of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: member_code
        description: The area itself, or each member of the group.

  - name: whole_stocks
    description: The published estimates and projection as one series.

  - name: window_findings
    description: >
      The findings of the SQL stages: windows that differ from those asked for, and thin areas that borrowed.

  - name: yearly_totals
    description: Each area's stock and events in each year, over all ages.

  - name: borrowed_rates
    description: Whether fertility or mortality is wholly borrowed from a standard schedule.
    columns:
      - name: is_fertility_borrowed
        description: True if no row gives births, and no stock lets them be inferred.
      - name: is_mortality_borrowed
        description: True if no row gives deaths.

  - name: given_stocks
    description: The census and estimate rows that the estimates must meet.

  - name: missed_stocks
    description: The census and estimate rows that the estimates miss by more than a person.
    columns:
      - name: area_code
        description: The code of the area or group.
      - name: year
        description: The year of the stock.
      - name: month
        description: 1 for the start of the year, and 7 for its middle.
      - name: source
        description: "`census` or `estimate`."
      - name: sex
        description: M or F. Null for both.
      - name: first_age
        description: The row's first age.
      - name: last_age
        description: The row's last age. 100 is the open group.
      - name: given
        description: The persons that the row gives.
      - name: used
        description: The persons in the estimates. Null if there is no estimate.

  - name: estimated_cohorts
    description: The components of the estimates with all their digits, the fixed population included.
