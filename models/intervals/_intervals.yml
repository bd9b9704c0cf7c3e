models:
  - name: area_volatility
    description: The standard deviation of each area's past yearly growth, its own and the top area's.

  - name: interval_areas
    description: The size and volatility of each area and group, which set the width of its intervals.
