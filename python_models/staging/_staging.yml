models:
  - name: input_files
    description: Every input table, read and validated, told apart by `part`.

  - name: settings
    description: The settings of this build, in one row. docs/settings.md has their defaults.
    columns:  # A var is read as a setting only if it is listed here.
      - name: edition
        description: The edition whose defaults apply.
      - name: method
        description: "`official` or `refined`."
      - name: base_year
        description: The projection starts on 1 January of this year.
      - name: horizon
        description: Years projected, at most 100.
      - name: year_start
        description: The month and day on which the data set's years begin.
      - name: controls
        description: A file with a published projection to follow.
      - name: controls_bind
        description: "The scenarios that are held to the controls: `all` or `central`."
      - name: assumptions
        description: A file of targets, or the name of a shipped set.
      - name: interval_calibration
        description: A file written by `poboa backtest`.
      - name: scenarios
        description: The scenarios to build. `central` is always built.
      - name: grouped_levels
        description: The lowest levels, which `official` projects in 22 age groups. They are the "small areas".
      - name: excluded_mortality_years
        description: Years left out of every mortality fit.
      - name: fertility_origin_year
        description: The origin of time in the logarithmic trends of fertility.
      - name: fertility_first_year
        description: The first year of the fertility trends.
      - name: fertility_last_year
        description: The last year of the fertility trends, and the last anchor year.
      - name: area_fertility_origin_year
        description: As `fertility_origin_year`, for levels in single ages below the top. Null is as the top level.
      - name: area_fertility_first_year
        description: As `fertility_first_year`, for levels in single ages below the top. Null is as the top level.
      - name: area_fertility_last_year
        description: As `fertility_last_year`, for levels in single ages below the top. Null is as the top level.
      - name: small_area_fertility_origin_year
        description: As `fertility_origin_year`, for `grouped_levels`. Null is as the top level.
      - name: small_area_fertility_first_year
        description: As `fertility_first_year`, for `grouped_levels`. Null is as the top level.
      - name: small_area_fertility_last_year
        description: As `fertility_last_year`, for `grouped_levels`. Null is as the top level.
      - name: fertility_years
        description: The greatest number of known years in the fertility trends.
      - name: anchor_years
        description: The last years that set the level of fertility and mortality.
      - name: male_birth_share
        description: Boys per birth.
      - name: mortality_first_year
        description: The first year of the mortality trend.
      - name: infant_mortality_first_year
        description: The first year of the mortality trend at age 0.
      - name: mortality_years
        description: The number of last years with deaths by age in the mortality trend, before any are excluded.
      - name: brass_years
        description: Years of survivors averaged.
      - name: brass_first_age
        description: The first age of the Brass fit.
      - name: brass_last_age
        description: The last age of the Brass fit.
      - name: small_area_brass_last_age
        description: The last age of the Brass fit in `grouped_levels`.
      - name: internal_window_years
        description: Years averaged for moves inside the country.
      - name: internal_window_last_year
        description: The last year averaged for moves inside the country.
      - name: foreign_window_years
        description: Years averaged for moves abroad.
      - name: foreign_window_last_year
        description: The last year averaged for moves abroad.
      - name: internal_model
        description: How the intensity of moves between second-level areas is projected.
      - name: emigration_model
        description: How the volume of foreigners' emigration is projected.
      - name: emigration_convergence
        description: The share of each second-level area's emigration differential that is removed.
      - name: convergence_year
        description: The year by which it is removed. Null is the last projected year.
      - name: structure_first_year
        description: The first January averaged for the share of an age group that moves up.
      - name: structure_years
        description: The greatest number of Januaries in that average.
      - name: min_trend_years
        description: With fewer observed years there is no trend.
      - name: min_events
        description: With fewer births or deaths an area is thin, and borrows from its parent.
      - name: estimates_border
        description: The border that emigrants and immigrants cross in the January formula.
      - name: first_semester_share
        description: The share of a year's events before 1 July, where no rows say.
      - name: single_age_threshold
        description: Areas of the lowest level with more people than this are published by single age.
      - name: exact_balance
        description: Estimate small areas by the plain balance.
      - name: single_ages
        description: Project `grouped_levels` in single ages too.
      - name: shrink_to_parent
        description: Draw every area's rates towards its parent's.
      - name: observed_sex_ratio
        description: Take the share of boys from the data.
      - name: fertility_damping
        description: The share of a year's change in fertility that the next repeats.
      - name: mortality_damping
        description: The share of a year's change in mortality that the next repeats.
      - name: one_off_deviations
        description: How many deviations from the usual make a year's net migration an outlier. 0 keeps every year.
      - name: steady_net_migration
        description: Let net migration return to its long-run mean.
      - name: follow_later_totals
        description: Meet totals that are known after the base.
      - name: combine_forecasts
        description: Steer each total to a weighted mean of forecasts.
      - name: cohort_weight
        description: In the combined forecast, the weight on the growth that the cohorts alone give.
      - name: trend_weight
        description: The weight on the area's long-run growth.
      - name: swing_weight
        description: The weight on the gap between its latest and its long-run growth.
      - name: swing_damping
        description: The share of that gap that is left a year later.
      - name: growth_saturation
        description: How fast unusual growth fades. 0 is never.
      - name: top_migration_weight
        description: The weight on the top area's long-run net migration.
      - name: is_as_of
        description: Whether the base year was set, so that later input is ignored. Not a setting.
      - name: region
        description: The area or group that the data set is about, from dataset.yml. Not a setting.
      - name: edition_targets
        description: The edition's own set of assumptions, where it applies. Not a setting.
      - name: unused_edition_targets
        description: That set, where it cannot apply. Not a setting.
