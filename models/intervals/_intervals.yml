models:
  - name: area_volatility
    description: >
      The standard deviation of each area's past yearly growth, and of the top area's. Divergence is how far recent growth
      is from the parent's, for the area and on average for its level.

  - name: interval_areas
    description: The size and volatility of each area and group, which set the width of its intervals.
