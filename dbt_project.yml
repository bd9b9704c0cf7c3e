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
  log_level_file: info  # Pass --log-level-file debug for every query in the log. It costs a second or two.
  write_json: false  # Pass --write-json for manifest.json and run_results.json. `dbt docs generate` needs no flag.

query-comment: null

# Settings are given with --vars and reach the models through stg_overrides. See docs/running.md.

on-run-end:
  - "{{ publish(results) }}"

# A model's schema follows from its folder: see macros/runtime/generate_schema_name.sql.
models:
  poboa:
    +materialized: table
