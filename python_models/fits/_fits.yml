models:
  - name: fertility_fit
    description: Log trends and relational Gompertz. Its parts are `rates`, `parameters` and `findings`.

  - name: interval_calibration
    description: "The calibration in force: the columns of `shipped_calibration`, and `basis`."

  - name: migration_fit
    description: >
      The regressions of internal intensity and of foreigners' exits. Its parts are `parameters` and `findings`.

  - name: mortality_fit
    description: The exponential trend and Brass logits. Its parts are `rates`, `parameters` and `findings`.
