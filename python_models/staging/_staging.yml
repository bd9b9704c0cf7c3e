models:
  - name: input_files
    description: Every input table, read and validated, told apart by `part`.

  - name: settings
    description: The settings of this build, in one row. docs/settings.md describes each column.
    columns:
      - name: edition
        description: The edition, which sets the defaults.
      - name: method
        description: "`official` or `refined`."
      - name: base_year
        description: The year from whose first day the projection starts.
      - name: horizon
        description: Years projected.
      - name: year_start
        description: The month and day on which the data set's years begin.
      - name: controls
        description: The file of controls, if it is not the folder's own.
      - name: assumptions
        description: The file or shipped set of assumptions, if it is not the folder's own.
      - name: interval_calibration
        description: The file that calibrates the intervals. Null for the shipped calibration.
      - name: scenarios
        description: The scenarios asked for. Empty for those in the assumptions.
      - name: grouped_levels
        description: The levels of small areas, which `official` projects in age groups.
      - name: excluded_mortality_years
        description: Years left out of every mortality fit.
      - name: fertility_origin_year
        description: The origin t0 of the top area's fertility trends.
      - name: fertility_first_year
        description: The first year fitted in the top area's fertility trends.
      - name: fertility_last_year
        description: The last year fitted in the top area's fertility trends.
      - name: area_fertility_origin_year
        description: The origin t0 of the single-age levels' fertility trends. Null for the top area's.
      - name: area_fertility_first_year
        description: The first year fitted in the single-age levels' fertility trends. Null for the top area's.
      - name: area_fertility_last_year
        description: The last year fitted in the single-age levels' fertility trends. Null for the top area's.
      - name: small_area_fertility_origin_year
        description: The origin t0 of the small areas' fertility trends. Null for the top area's.
      - name: small_area_fertility_first_year
        description: The first year fitted in the small areas' fertility trends. Null for the top area's.
      - name: small_area_fertility_last_year
        description: The last year fitted in the small areas' fertility trends. Null for the top area's.
      - name: fertility_years
        description: The most known years that a fertility trend is fitted to.
      - name: anchor_years
        description: How many of the last years set the level of fertility and mortality.
      - name: male_birth_share
        description: Boys per birth.
      - name: mortality_first_year
        description: The first year of the mortality trend.
      - name: infant_mortality_first_year
        description: The first year of the mortality trend at age 0.
      - name: mortality_years
        description: How many of the last years with deaths by age are fitted, before any are excluded.
      - name: brass_years
        description: Years of survivors averaged for the Brass fit.
      - name: brass_first_age
        description: The first age of the Brass fit.
      - name: brass_last_age
        description: The last age of the Brass fit.
      - name: small_area_brass_last_age
        description: The last age of the Brass fit for small areas.
      - name: internal_window_years
        description: Years averaged for moves inside the country.
      - name: internal_window_last_year
        description: The last year of that window. Null for the latest.
      - name: foreign_window_years
        description: Years averaged for moves abroad.
      - name: foreign_window_last_year
        description: The last year of that window. Null for the latest.
      - name: internal_model
        description: "`hold` or `regression`, for the intensity of moves between second-level areas."
      - name: emigration_model
        description: "`hold` or `regression`, for the volume of foreigners' emigration."
      - name: emigration_convergence
        description: The share of each second-level area's emigration differential that disappears.
      - name: convergence_year
        description: The year by which it does. Null for the last projected year.
      - name: structure_first_year
        description: The first January averaged for the ageing shares R.
      - name: structure_years
        description: The most Januaries averaged for R.
      - name: min_trend_years
        description: The fewest observed years to which a trend is fitted.
      - name: min_events
        description: With fewer births or deaths, an area borrows rates from its parent.
      - name: estimates_border
        description: "`parent` or `region`: the border that E and IM cross in the January formula."
      - name: first_semester_share
        description: The share of a year's events before 1 July, where no rows give it.
      - name: single_age_threshold
        description: The population above which the lowest areas are published by single age.
      - name: exact_balance
        description: Whether small areas are estimated by the plain balance.
      - name: single_ages
        description: Whether small areas are projected in single ages.
      - name: shrink_to_parent
        description: Whether every area's rates are shrunk towards its parent's.
      - name: observed_sex_ratio
        description: Whether the share of boys is taken from the data.
      - name: fertility_damping
        description: The share of a year's change in fertility that the next repeats.
      - name: mortality_damping
        description: The share of a year's change in mortality that the next repeats.
      - name: one_off_deviations
        description: The deviations from the usual beyond which a year's net migration is left out. 0 keeps every year.
      - name: steady_net_migration
        description: Whether net migration returns to its long-run mean.
      - name: follow_later_totals
        description: Whether totals that are known after the base are met.
      - name: combine_forecasts
        description: Whether each total is steered to a weighted mean of forecasts.
      - name: cohort_weight
        description: In that mean, the weight of the growth that the cohorts alone give.
      - name: trend_weight
        description: In that mean, the weight of the area's long-run growth.
      - name: swing_weight
        description: In that mean, the weight of the difference between latest and long-run growth.
      - name: swing_damping
        description: The share of that difference that is left a year later.
      - name: growth_saturation
        description: How fast unusual growth decays. 0 is never.
      - name: top_migration_weight
        description: The weight of the top area's long-run net migration.
      - name: is_as_of
        description: Whether a base year was set, so that later input was ignored.
      - name: region
        description: The code of the area or group that the data set is about.
      - name: edition_targets
        description: The edition's own set of assumptions, where it applies.
      - name: unused_edition_targets
        description: The edition's own set of assumptions, where it is for another country or base year.
