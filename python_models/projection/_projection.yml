models:
  - name: projection
    description: >
      The year-by-year loop over the future. Its parts are `cells`, `stocks`, `flows`, `pairs`, `factors`,
      `nationality` and `findings`.
