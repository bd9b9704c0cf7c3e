models:
  - name: accounts
    description: >
      The year-by-year loop over the past. Its parts are `cells`, `stocks`, `years`, `flows`, `pairs` and
      `findings`.

  - name: moves_by_nationality
    description: Observed moves abroad by nationality, sex and age group, for the top two levels.
