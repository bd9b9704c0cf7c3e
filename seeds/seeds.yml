seeds:
  - name: editions
    description: The parameters of each edition. One that an edition leaves out keeps its default.
    config:
      column_types: {edition: varchar, value: varchar}
    columns:
      - {name: edition, description: The edition.}
      - {name: parameter, description: The name of a setting.}
      - {name: value, description: Its value in this edition.}
  - name: methods
    description: Each method's value of the settings that are refinements. `official` has none of them.
    config:
      column_types: {value: varchar}
    columns:
      - {name: method, description: The method.}
      - {name: parameter, description: The name of a setting.}
      - {name: value, description: Its value in this method.}
  - name: edition_targets
    description: The set of assumptions that an edition published, and what it was meant for.
    config:
      column_types: {edition: varchar}
    columns:
      - {name: edition, description: The edition.}
      - {name: base_year, description: The base year from which its targets run.}
      - {name: set_name, description: The set in `assumption_sets`.}
      - {name: top_areas, description: "The codes and names, between spaces, by which its country is known."}
  - name: warning_texts
    description: The kinds of warning.
    columns:
      - {name: warning, description: The kind.}
      - {name: weight, description: How much it counts when warnings are sorted.}
      - {name: message, description: "Its sentence, with places for the area, the year and the figures."}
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
  - name: shipped_calibration
    description: >
      The parameters of the intervals' width, whose formula is the macro `half_width`. Fitted to the backtests of
      six countries, as docs/accuracy.md describes.
    config:
      column_types: {method: varchar, age_group: varchar, common: double, local: double, horizon_power: double, size_power: double, own_weight: double, top_weight: double, divergence_weight: double, level_weight: double, chance: double, tail_ratio: double, longest_horizon: integer}
    columns:
      - {name: method, description: official or refined.}
      - {name: age_group, description: "total, a broad or five-year age group, births or deaths."}
      - {name: common, description: The yearly error that areas of any size have.}
      - {name: local, description: "The further yearly error of an area of 10,000 people."}
      - {name: horizon_power, description: The power of the horizon by which the error grows.}
      - {name: size_power, description: The power of the population by which the local variance falls.}
      - {name: own_weight, description: The weight of the area's past volatility in its yearly error.}
      - {name: top_weight, description: The weight of the top area's past volatility.}
      - {name: divergence_weight, description: The weight of how far the area's recent growth is from its parent's.}
      - {name: level_weight, description: The weight of that difference's mean over the area's level.}
      - {name: chance, description: The weight of a count's Poisson error.}
      - {name: tail_ratio, description: How many times wider the 95% interval is than the 80% one.}
      - {name: longest_horizon, description: The longest horizon that was tested.}
