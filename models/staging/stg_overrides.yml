models:
  - name: stg_overrides
    description: One row with the settings given on the command line, by `--vars` or `--set`.
    columns:
      - name: overrides
        description: A JSON object of setting and value, as given. Values from `--set` are always text.
