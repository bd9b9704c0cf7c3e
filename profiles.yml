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
      # Two models at a time. Each query has one thread, so that every build gives the same sums.
      threads: 2
