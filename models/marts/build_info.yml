models:
  - name: build_info
    description: The format version, settings, input hashes and software versions of this result.
    columns:
      - name: section
        description: "`format`, `dataset`, `setting`, `input` (SHA-256 of each file) or `version`."
      - name: key
        description: The name of the fact.
      - name: value
        description: Its value.
