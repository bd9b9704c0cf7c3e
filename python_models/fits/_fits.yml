models:
  - name: fertility_fit
    description: Log trends and relational Gompertz. Its parts are `rates`, `parameters` and `findings`.

  - name: interval_calibration
    description: "The calibration in force: the columns of `shipped_calibration`, and `basis`."
    columns:
      - name: method
        description: official or refined.
      - name: age_group
        description: total, a broad or five-year age group, births or deaths.
      - name: common
        description: The yearly error that areas of any size have.
      - name: local
        description: The further yearly error of an area of 10,000 people.
      - name: horizon_power
        description: The power of the horizon by which the error grows.
      - name: size_power
        description: The power of the population by which the local variance falls.
      - name: own_weight
        description: The weight of the area's past volatility in its yearly error.
      - name: top_weight
        description: The weight of the top area's past volatility.
      - name: divergence_weight
        description: The weight of how far the area's recent growth is from its parent's.
      - name: level_weight
        description: The weight of that difference's mean over the area's level.
      - name: chance
        description: The weight of a count's Poisson error.
      - name: tail_ratio
        description: How many times wider the 95% interval is than the 80% one.
      - name: longest_horizon
        description: The longest horizon that was tested.
      - name: basis
        description: "`borrowed` for the shipped row, and `own` for one from the file that `interval_calibration` names."

  - name: migration_fit
    description: >
      The regressions of internal intensity and of foreigners' exits. Its parts are `parameters` and `findings`.

  - name: mortality_fit
    description: The exponential trend and Brass logits. Its parts are `rates`, `parameters` and `findings`.
