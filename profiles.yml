poboa:
  target: local
  outputs:
    local:
      type: duckdb
      # The plugin moves this file under POBOA_OUT, locks that folder, sets DuckDB's limits and publishes the result.
      path: output/work/working.duckdb
      plugins:
        - module: poboa.runtime.plugin
          alias: poboa
      schema: work
      # One query at a time, so that every build gives the same sums: with two, their last digits vary between runs.
      threads: 1
