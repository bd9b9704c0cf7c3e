poboa:
  target: local
  outputs:
    # A target with poboa's plugin and a path that ends in /work/working.duckdb publishes poboa.duckdb beside that folder.
    # A copy with any other path builds into that file and publishes nothing. See docs/running.md.
    local:
      type: duckdb
      # dbt-duckdb reads the path as a URL, so a # in it is escaped.
      path: "{{ (env_var('POBOA_OUT', '') or 'output') | replace('#', '%23') }}/work/working.duckdb"
      plugins:
        - module: poboa.runtime.plugin
      keep_open: false  # A program that calls dbtRunner does not keep the file locked.
      threads: 2  # Two models at a time. Each query has one thread, so that every build gives the same sums.
