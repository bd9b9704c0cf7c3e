name: poboa
profile: poboa
require-dbt-version: [">=1.11.0", "<1.12.0"]

model-paths: [models, python_models]
seed-paths: [seeds]
macro-paths: [macros]
test-paths: [tests/data]
clean-targets: [target, logs]

flags:
  send_anonymous_usage_stats: false
  log_level_file: info  # Pass --log-level-file debug for every query in the log.

query-comment: null

# Any setting of docs/settings.md can be a var, here or in --vars. It overrides the data's own dataset.yml.
# vars:
#   method: refined
#   horizon: 10

on-run-start:
  - "{{ poboa_start() }}"
on-run-end:
  - "{{ poboa_publish(results) }}"

# A model's schema follows from its folder: see macros/runtime/generate_schema_name.sql.
models:
  poboa:
    +materialized: table
