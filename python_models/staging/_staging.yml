models:
  - name: input_files
    description: Every input table, read and validated, told apart by `part`.

  - name: settings
    description: The settings of this build, in one row. docs/settings.md describes each column.
