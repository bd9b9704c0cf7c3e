models:
  - name: stg_about
    description: Facts about the data set and the software, and the reader's notes.

  - name: stg_area_groups
    description: The groups, under today's codes.
    columns:
      - name: group_code
        description: The code of the group.
      - name: name
        description: The group's name.
      - name: kind
        description: The kind of group.
      - name: is_split
        description: Whether the group only stands for an area that has since been split. It is not reported on.
      - name: area_code
        description: The code of the area.

  - name: stg_areas
    description: The tree of areas, with each one's place in it.
    columns:
      - name: area_code
        description: The code of the area.
      - name: name
        description: The area's name.
      - name: level
        description: The name of the area's level.
      - name: parent_code
        description: The area that contains this one. Null at the top.
      - name: ancestor_codes
        description: The codes from the top of the tree down to the area.
      - name: depth
        description: Steps from the top of the tree.
      - name: is_in_region
        description: Whether the area lies wholly in the data set's region.
      - name: is_part_of_country
        description: Whether the top area has a rest of the country outside it.

  - name: stg_assumptions
    description: "The assumptions in force: the user's, and the shipped ones that the settings name."
    columns:
      - name: scenario
        description: Null for every scenario.
      - name: measure
        description: What the row sets.
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: sex
        description: M or F.
      - name: nationality
        description: "`national` or `foreign`."
      - name: kind
        description: "`level`, `ratio` or `difference`."
      - name: link
        description: The curve that leads to the target.
      - name: value
        description: The target.

  - name: stg_births
    description: Birth rows under today's codes, as of the base if one is set.

  - name: stg_controls
    description: The control rows that fall in the projection.
    columns:
      - name: area_code
        description: The code of the area.
      - name: old_code
        description: The code under which the row was given, if its boundaries have since changed.
      - name: year
        description: The calendar year.
      - name: measure
        description: What the row sets.
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: age_to
        description: The last age of the group. Null if it is open.
      - name: count
        description: Persons or events.

  - name: stg_deaths
    description: Death rows under today's codes, as of the base if one is set.

  - name: stg_history
    description: The years in which each level has stocks, births or deaths, for choosing the base year.

  - name: stg_migration
    description: Migration rows under today's codes, as of the base if one is set.

  - name: stg_population
    description: Stock rows under today's codes, as of the base if one is set.

  - name: stg_schedules
    description: Published rates, as of the base if one is set.

  - name: stg_fixed_population
    description: The people who are replaced and do not age, on today's areas.

  - name: stg_net_migration
    description: Rows of net migration, on today's areas.
