models:
  - name: warnings
    description: >
      What a demographer would look at before publishing, the most important first. A warning does not stop a build.
      There is one row for each kind, subject and area, with the figures of its worst year.
    config:
      access: public
      contract: {enforced: true}
    data_tests:
      - key_is_unique:
          name: warnings_key_is_unique
          arguments:
            columns: [warning, subject, area_code]
            nullable: [subject, area_code]
      - has_no_warning: {name: no_mortality_borrowed, arguments: {warning: mortality_borrowed}}
      - has_no_warning: {name: no_fertility_borrowed, arguments: {warning: fertility_borrowed}}
      - has_no_warning: {name: no_edition_targets_not_used, arguments: {warning: edition_targets_not_used}}
      - has_no_warning: {name: no_target_missed, arguments: {warning: target_missed}}
      - has_no_warning: {name: no_rates_missed, arguments: {warning: rates_missed}}
      - has_no_warning: {name: no_rates_not_used, arguments: {warning: rates_not_used}}
      - has_no_warning: {name: no_implausible_migration, arguments: {warning: implausible_migration}}
      - has_no_warning: {name: no_not_converged, arguments: {warning: not_converged}}
      - has_no_warning: {name: no_row_overruled, arguments: {warning: row_overruled}}
      - has_no_warning: {name: no_row_not_used, arguments: {warning: row_not_used}}
      - has_no_warning: {name: no_negative_cohort, arguments: {warning: negative_cohort}}
      - has_no_warning: {name: no_launch_jump, arguments: {warning: launch_jump}}
      - has_no_warning: {name: no_moving_peak, arguments: {warning: moving_peak}}
      - has_no_warning: {name: no_very_old, arguments: {warning: very_old}}
      - has_no_warning: {name: no_large_adjustment, arguments: {warning: large_adjustment}}
      - has_no_warning: {name: no_unusual_growth, arguments: {warning: unusual_growth}}
      - has_no_warning: {name: indicators_values_are_plausible, arguments: {warning: implausible_value}}
    columns:
      - name: warning
        data_type: varchar
        description: "The kind of warning: see docs/warnings.md."
      - name: subject
        data_type: varchar
        description: "The measure, table or age group that it is about."
      - name: area_code
        data_type: varchar
        description: The code of the area or group.
      - name: name
        data_type: varchar
        description: Its name.
      - name: level
        data_type: varchar
        description: "The area's level, or the group's kind."
      - name: year
        data_type: integer
        description: "The worst year, where there is one."
      - name: first_year
        data_type: integer
        description: The first year concerned.
      - name: last_year
        data_type: integer
        description: The last year concerned.
      - name: found
        data_type: double
        description: The figure in the result.
      - name: expected
        data_type: double
        description: "The figure that it is compared with: the row, the target, the past or a limit."
      - name: importance
        data_type: double
        description: "For sorting: it grows with the size of the fault and of the area."
      - name: message
        data_type: varchar
        description: The warning as a sentence.
