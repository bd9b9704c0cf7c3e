models:
  - name: account_cells
    description: Each cohort's stocks and events in each year. The same row has the exposure and events by completed age.

  - name: account_flows
    description: Each area's total moves in the accounts, by channel.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: channel
        description: "Where the other end of the move lies: see docs/architecture.md."
      - name: direction
        description: "`in` or `out`."
      - name: moves
        description: Changes of residence.
      - name: basis
        description: "`observed`, `residual` (from the stocks) or `borrowed` (rates)."
      - name: has_move_ages
        description: Whether rows give the movers' ages.

  - name: account_pairs
    description: Observed moves between pairs of areas, and their sums for higher levels.
    columns:
      - name: origin
        description: Where the moves start.
      - name: destination
        description: Where the moves end.
      - name: channel
        description: "Where the other end of the move lies: see docs/architecture.md."
      - name: year
        description: The calendar year.
      - name: moves
        description: Changes of residence.

  - name: account_stock_lists
    description: The population of the accounts on each 1 January and 1 July, by single age.

  - name: account_years
    description: Each area's totals in each year of the accounts, and which of its figures input rows give.
    columns:
      - name: area_code
        description: The code of the area.
      - name: parent_code
        description: The area that contains this one. Null at the top.
      - name: depth
        description: Steps from the top of the tree.
      - name: is_small_area
        description: Whether the level is among `grouped_levels`.
      - name: year
        description: The calendar year.
      - name: is_before_base
        description: Whether the year is before the base. Only such years are fitted.
      - name: is_published
        description: False before the level's first stock row, when the year serves as exposure only.
      - name: exposure
        description: "Person-years lived: the mean of the two Januaries."
      - name: natural_change
        description: Births less deaths.
      - name: population_end
        description: Persons on the next 1 January.
      - name: has_end_total
        description: Whether rows give the total on the next January.
      - name: has_population_ages
        description: Whether rows give the ages on either January.
      - name: has_end_ages
        description: Whether rows give the ages on the next January.
      - name: open_age
        description: The age from which deaths or stocks are known only as one open group.
      - name: has_births
        description: Whether rows give total births.
      - name: has_birth_ages
        description: Whether rows give the mothers' ages.
      - name: has_deaths
        description: Whether rows give total deaths.
      - name: has_death_ages
        description: Whether rows give the ages at death.
      - name: has_birth_sexes
        description: Whether rows give births by sex.
      - name: has_death_cohorts
        description: Whether rows give deaths by both age and year of birth.
      - name: stocks_show_births
        description: Whether a later stock with ages lets the year's births be inferred.
      - name: stocks_show_deaths
        description: Whether the year lies between two stocks with ages, which let its deaths be inferred.

  - name: base_population
    description: The estimate from which the projection starts, less the fixed population.
    columns:
      - name: area_code
        description: The code of the area.
      - name: sex
        description: M or F.
      - name: age
        description: Completed years. 100 is the open group.
      - name: population
        description: Persons.

  - name: later_totals
    description: Totals that are known after the base, which `follow_later_totals` meets.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The year on whose first day the total is known.
      - name: population
        description: Persons.

  - name: fixed_cohorts
    description: Each cohort of the fixed population in each year, with those who leave it and those who take their place.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: sex
        description: M or F.
      - name: age
        description: The cohort's age on 1 January. -1 is those born in the year.
      - name: population_start
        description: The cohort's fixed population on 1 January.
      - name: immigration
        description: Those who join it in the year.
      - name: emigration
        description: Those who leave it in the year.
      - name: population_end
        description: The cohort's fixed population on the next 1 January.

  - name: account_move_ages
    description: Each flow's moves and its area's exposure, as lists by sex and age.
