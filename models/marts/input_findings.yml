models:
  - name: input_findings
    description: Everything that was assumed, scaled, bounded or filled.
    columns:
      - name: finding
        description: "The kind of finding: see docs/results.md."
      - name: subject
        description: What it is about.
      - name: area_code
        description: The area or group, where there is one.
      - name: year
        description: The year, where there is one.
      - name: given
        description: The figure before, where there is one.
      - name: used
        description: The figure after, where there is one.
      - name: message
        description: What was done, and why.
      - name: severity
        description: "`note` for what is routine. A `warning` is also in `warnings`."
