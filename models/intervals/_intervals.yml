models:
  - name: area_volatility
    description: >
      How much each area's past growth varied, and how far its recent growth is from its parent's. The terms of the area
      and of its ancestors below the top are combined as the root of a sum of squares.
    columns:
      - name: area_code
        description: The code of the area.
      - name: own_volatility
        description: The standard deviation of yearly growth relative to the parent's. Zero for the top area.
      - name: top_volatility
        description: The standard deviation of the top area's yearly growth.
      - name: own_divergence
        description: The absolute difference between recent yearly growth and the parent's.
      - name: level_divergence
        description: The mean of that difference over the area's level.

  - name: interval_areas
    description: The size and volatility of each area and group, which set the width of its intervals.
    columns:
      - name: area_code
        description: The code of the area or group.
      - name: level
        description: The area's level, or the group's kind.
      - name: base_population
        description: Persons on 1 January of the base year.
      - name: own_volatility
        description: As in `area_volatility`. For a group, its members' mean, weighted by population.
      - name: own_divergence
        description: As in `area_volatility`. For a group, its members' mean, weighted by population.
      - name: level_divergence
        description: As in `area_volatility`. For a group, its members' largest.
      - name: top_volatility
        description: The standard deviation of the top area's yearly growth.
