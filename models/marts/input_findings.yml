models:
  - name: input_findings
    description: Everything that was assumed, scaled, bounded or filled.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: input_findings_key_is_unique
          arguments:
            columns: [finding, subject, area_code, year, given, used, message, severity]
            nullable: [subject, area_code, year, given, used]
    columns:
      - name: finding
        data_type: varchar
        description: "The kind of finding: see docs/results.md."
      - name: subject
        data_type: varchar
        description: What it is about.
      - name: area_code
        data_type: varchar
        description: The area or group, where there is one.
      - name: year
        data_type: integer
        description: The year, where there is one.
      - name: given
        data_type: double
        description: The figure before, where there is one.
      - name: used
        data_type: double
        description: The figure after, where there is one.
      - name: message
        data_type: varchar
        description: What was done, and why.
      - name: severity
        data_type: varchar
        description: "`note` for what is routine. A `warning` is also in `warnings`."
