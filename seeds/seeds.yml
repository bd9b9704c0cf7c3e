seeds:
  - name: editions
    description: The parameters of each edition. One that an edition leaves out keeps its default.
    config:
      column_types: {edition: varchar, value: varchar}
    columns:
      - {name: edition, description: The edition.}
      - {name: parameter, description: The name of a setting.}
      - {name: value, description: Its value in this edition.}
  - name: age_groups
    description: The 22 age groups in which small areas are projected.
    columns:
      - {name: age_from, description: The first age.}
      - {name: age_to, description: The last age. Null for the open group.}
  - name: standard_schedules
    description: >
      Model schedules, the last resort for an age pattern. None is observed. Mortality is a logistic Gompertz curve with
      terms for childhood and youth (life expectancy 79.6 and 85.8). Fertility is a split normal curve with its mode at
      31.5 and a total of 1.4. Migration is the Rogers-Castro curve
      0.02 exp(-0.1 x) + 0.06 exp(-0.1 (x - 23) - exp(-0.25 (x - 23))) + 0.003.
    config:
      column_types: {rate: double}
    columns:
      - {name: schedule, description: "mortality, fertility or migration."}
      - {name: sex, description: M or F.}
      - {name: age, description: Completed years.}
      - {name: rate, description: Events per person-year.}
  - name: assumption_sets
    description: >
      Shipped assumptions. `ine_2009` holds the migration targets of the 2010 edition (INE and IGE). `standard` holds the
      scenarios low, high and no_migration, which are ours.
    config:
      column_types: {value: double, scenario: varchar}
    columns:
      - {name: set_name, description: The name that the `assumptions` setting takes.}
      - {name: scenario, description: Null for every scenario.}
      - {name: measure, description: What the path sets.}
      - {name: year, description: The year of the target.}
      - {name: nationality, description: "national, foreign, or null for both."}
      - {name: kind, description: "level, ratio or difference."}
      - {name: link, description: The curve that leads to the target.}
      - {name: value, description: The target.}
      - {name: years_after_base, description: "The year of the target, counted from the base year."}
