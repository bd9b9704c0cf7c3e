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
      # Models run side by side. Each query keeps to one thread, so that its sums are the same in every build.
      threads: 2
