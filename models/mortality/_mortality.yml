models:
  - name: given_ax
    description: "`ax` at closed single ages, as the mean of the last three published years."
    columns:
      - name: area_code
        description: The code of the area.
      - name: sex
        description: M or F.
      - name: age
        description: Completed years. 100 is the open group.
      - name: ax
        description: Years lived in the group by those who die in it.

  - name: mortality_windows
    description: The years that each area's mortality fit uses.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: open_age
        description: The age from which deaths or stocks are known only as one open group.
      - name: in_trend
        description: Whether a trend is fitted to this year.
      - name: in_anchor
        description: Whether this year sets the level.
      - name: in_brass
        description: Whether this year's survivors are averaged for the Brass fit.

  - name: observed_death_rates
    description: Deaths over exposure, by sex and single age.

  - name: window_death_rates
    description: The observed death rates that the fits need.

  - name: observed_ax
    description: Years lived in the year of death, computed from deaths by age and year of birth.
