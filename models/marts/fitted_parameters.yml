models:
  - name: fitted_parameters
    description: The parameters of every trend, relational model and regression. docs/results.md lists them.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: fitted_parameters_key_is_unique
          arguments:
            columns: [model, area_code, sex, age, year, parameter]
            nullable: [sex, age, year]
    columns:
      - name: model
        data_type: varchar
        description: The fit.
      - name: area_code
        data_type: varchar
        description: The code of the area.
      - name: sex
        data_type: varchar
        description: Null if the fit is not by sex.
      - name: age
        data_type: integer
        description: Null if the fit is not by age.
      - name: year
        data_type: integer
        description: Null if the parameter holds in every year.
      - name: parameter
        data_type: varchar
        description: The parameter's name.
      - name: value
        data_type: double
        description: Its value.
