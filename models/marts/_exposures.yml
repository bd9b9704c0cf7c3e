exposures:
  - name: report
    label: The report
    type: dashboard
    description: The page that `poboa report` writes from a result. See docs/report.md.
    owner: {name: poboa}
    depends_on:
      - ref('account_flows')
      - ref('account_years')
      - ref('area_groups')
      - ref('areas')
      - ref('build_info')
      - ref('detailed_intervals')
      - ref('indicators')
      - ref('input_findings')
      - ref('migration_flows')
      - ref('population_estimates')
      - ref('projection_intervals')
      - ref('published_estimates')
      - ref('published_indicators')
      - ref('published_projection')
      - ref('reporting_areas')
      - ref('stg_areas')
      - ref('stg_assumptions')
      - ref('warnings')
