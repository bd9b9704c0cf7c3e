models:
  - name: assumed_death_rates
    description: Future death rates, before scenarios and correction factors.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: sex
        description: M or F.
      - name: age_from
        description: The cohort's first age on 1 January. -1 is those born in the year.
      - name: cohort_rate
        description: Deaths over the mean of the cohort's start and end.
      - name: period_rate
        description: Deaths per person-year at these ages.

  - name: assumed_fertility_rates
    description: Future fertility rates, before scenarios and correction factors.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: age_from
        description: The first age of the group.
      - name: rate
        description: Events per person-year.

  - name: migration_parameters
    description: The coefficients of the migration regressions.
    columns:
      - name: model
        description: The fit.
      - name: area_code
        description: The code of the area.
      - name: sex
        description: Null if the fit is not by sex.
      - name: age
        description: Null if the fit is not by age.
      - name: year
        description: Null if the parameter holds in every year.
      - name: parameter
        description: The parameter's name.
      - name: value
        description: Its value.
