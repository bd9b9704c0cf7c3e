selectors:
  - name: without_unit_tests
    description: >
      What a plain `dbt build` runs. Unit tests check the SQL and not the data, so they are left to `dbt test`.
    default: "{{ (flags.WHICH == 'build') | as_bool }}"
    definition:
      union:
        - fqn: "*"
        - exclude:
            - test_type: unit
