models:
  - name: build_info
    description: The format version, settings, input hashes and software versions of this result.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: build_info_key_is_unique
          arguments:
            columns: [section, key]
    columns:
      - name: section
        data_type: varchar
        description: "`format`, `dataset`, `setting`, `input` (SHA-256 of each file) or `version`."
      - name: key
        data_type: varchar
        description: The name of the fact.
      - name: value
        data_type: varchar
        description: Its value.
