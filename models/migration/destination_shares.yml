models:
  - name: destination_shares
    description: >
      Where each area's leavers go, in the last years with observed pairs. One row for each origin, destination and
      channel.
    columns:
      - name: origin
        description: The code of the area where the moves start.
      - name: destination
        description: The code of the area where the moves end.
      - name: channel
        description: >
          Where the other end of the move lies: `abroad`, `outside`, `within`, `across`, `edge_within` or `edge_across`.
      - name: destination_share
        description: >
          The destination's share of the origin's departures by this channel, as a mean of the yearly shares. Null if
          nobody left.

unit_tests:
  - name: destination_shares_are_the_mean_of_the_shares_of_2004_to_2007
    model: destination_shares
    description: >
      B takes 10 / 80, 60 / 160, 40 / 320 and 50 / 80 of A's leavers. The mean is (0.125 + 0.375 + 0.125 + 0.625) / 4 =
      0.3125, and C has the rest. B's share of the four years' sum would be 160 / 640 = 0.25. 2008 is not in the window.
    given:
      - input: ref('poboa', 'account_pairs')
        format: sql
        rows: |
          select *, 'A' as origin, 'within' as channel
          from (values
            ('B', 2004, 10), ('B', 2005, 60), ('B', 2006, 40), ('B', 2007, 50), ('B', 2008, 900),
            ('C', 2004, 70), ('C', 2005, 100), ('C', 2006, 280), ('C', 2007, 30), ('C', 2008, 100)
          ) as pairs (destination, year, moves)
      - input: ref('poboa', 'pair_windows')
        format: sql
        rows: |
          select *, 'A' as origin, 'within' as channel
          from (values (2004, 80), (2005, 160), (2006, 320), (2007, 80)) as years (year, departures)
    expect:
      format: csv
      rows: |
        origin,destination,destination_share
        A,B,0.3125
        A,C,0.6875
