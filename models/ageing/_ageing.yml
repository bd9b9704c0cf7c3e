models:
  - name: ageing_shares
    description: R for each small area, from its mean structure in the Januaries with known ages.
    columns:
      - name: area_code
        description: The code of the area.
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: age_to
        description: The last age of the group. Null if it is open.
      - name: ageing_share
        description: "R: the share of the group's top age in it."
      - name: borrowed_share
        description: The weight of the whole level's structure in R, where the group is thin.
