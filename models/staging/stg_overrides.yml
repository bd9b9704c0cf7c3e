models:
  - name: stg_overrides
    description: One row with the settings given as vars, in `--vars`, `--set` or `dbt_project.yml`.
    columns:
      - name: settings
        description: A YAML mapping of setting and value, as given. Values from `--set` are always text.
      - name: command_line_names
        description: A YAML list of the names of all vars on the command line, to be searched for misspelt settings.
      - name: project_dir
        description: The folder of the `dbt_project.yml` whose vars are searched likewise.
