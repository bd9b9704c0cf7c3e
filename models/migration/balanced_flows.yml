models:
  - name: balanced_flows
    description: The flows whose ages the projection may change, so that each area keeps its net migration by age.
    columns:
      - name: area_code
        description: The code of the area.
      - name: channel
        description: Where the other end of the moves lies.
      - name: direction
        description: "`in` or `out`."
      - name: is_balanced
        description: Whether the area has a parent, and no row gives the flow's ages.
