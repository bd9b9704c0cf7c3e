models:
  - name: fitted_parameters
    description: The parameters of every trend, relational model and regression. docs/results.md lists them.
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
