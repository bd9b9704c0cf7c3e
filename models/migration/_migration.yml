models:
  - name: destination_shares
    description: Where each area's leavers go, in the last years with observed pairs.
    columns:
      - name: origin
        description: Where the moves start.
      - name: destination
        description: Where the moves end.
      - name: channel
        description: "Where the other end of the move lies: see docs/architecture.md."
      - name: destination_share
        description: The share of the origin's moves by this channel.

  - name: foreign_shares
    description: Foreigners' share of the moves abroad in the window.
    columns:
      - name: area_code
        description: The code of the area.
      - name: direction
        description: "`in` or `out`."
      - name: sex
        description: M or F.
      - name: age_from
        description: The first age of the group.
      - name: foreign_share
        description: Foreigners' share of the moves abroad.

  - name: immigration_slope
    description: The last change in the top area's immigration from abroad, with which a cubic path leaves.
    columns:
      - name: last_moves
        description: The last year's arrivals.
      - name: slope
        description: The change in persons from the year before.

  - name: migration_calendars
    description: >
      The age pattern of each flow: window means, flat from 85 for departures, smoothed three times and normalised.
    columns:
      - name: area_code
        description: The code of the area.
      - name: channel
        description: "Where the other end of the move lies: see docs/architecture.md."
      - name: direction
        description: "`in` or `out`."
      - name: sex
        description: M or F.
      - name: age
        description: Completed years. 100 is the open group.
      - name: calendar_share
        description: The age's share of the intensity.

  - name: migration_intensities
    description: The level of each flow that the projection starts from.
    columns:
      - name: area_code
        description: The code of the area.
      - name: channel
        description: "Where the other end of the move lies: see docs/architecture.md."
      - name: direction
        description: "`in` or `out`."
      - name: sex
        description: M or F.
      - name: intensity
        description: "Out: the sum of the rates over ages. In: persons a year."
      - name: distribution_share
        description: The area's share of these moves among its siblings, in the window.
      - name: is_pooled
        description: Whether some ages under 85 borrowed the siblings' pattern.

  - name: migration_window_means
    description: Mean moves and rates of each flow in its window, by sex and age.

  - name: migration_windows
    description: The years that each flow's means use.
    columns:
      - name: area_code
        description: The code of the area.
      - name: channel
        description: "Where the other end of the move lies: see docs/architecture.md."
      - name: direction
        description: "`in` or `out`."
      - name: year
        description: The calendar year.
      - name: basis
        description: As in `account_flows`.
      - name: in_window
        description: Whether calendars and shares average this year.
      - name: is_recent
        description: Whether the intensity averages this year.

  - name: monthly_foreign_moves
    description: Foreigners' entries and exits by month, for the regression of emigration.
    columns:
      - name: direction
        description: "`in` or `out`."
      - name: year
        description: The calendar year.
      - name: month
        description: The month, 1 to 12.
      - name: moves
        description: Changes of residence.

  - name: net_migration_outlook
    description: "With `steady_net_migration`: the net migration that each area starts from and tends to."
    columns:
      - name: area_code
        description: The code of the area.
      - name: credibility
        description: The weight of the area's own difference from its parent.
      - name: recent_rate
        description: Net migration per person less the parent's, weighted to the last years.
      - name: long_run_rate
        description: The same over up to 15 years.
      - name: arrival_rate
        description: Arrivals per person in the windows.
      - name: departure_rate
        description: Departures per person in the windows.
      - name: held_rate
        description: Net migration per person in the windows, less the parent's.

  - name: observed_internal_intensity
    description: The second level's intensity of internal migration in each year, for its regression.
    columns:
      - name: area_code
        description: The code of the area.
      - name: year
        description: The calendar year.
      - name: sex
        description: M or F.
      - name: intensity
        description: "Out: the sum of the rates over ages. In: persons a year."
      - name: is_observed
        description: Whether rows give the moves.

  - name: counted_flows
    description: Whether rows count each flow in its window, and whether they give its ages.

  - name: migration_window_rates
    description: Each flow's mean moves, exposure and rate over its window, by sex and age.

  - name: held_net_migration
    description: The arrival, departure and net rates that the windows alone would project.

  - name: migration_history
    description: Each area's last 15 known years of net migration and growth, with weights that discount odd years.

  - name: one_off_years
    description: Lone years of extreme net migration, which `one_off_deviations` keeps out of the windows.

  - name: numbered_flows
    description: A number for each flow, and one that it shares with its siblings' flows of the same kind.

  - name: pair_windows
    description: The years over which each origin's destination shares are averaged.

  - name: yearly_net_migration
    description: Each area's net migration and growth in each past year, as rates and less its parent's.

  - name: share_weights
    description: The weight of each year of a window, with which a mean of moves is a mean of yearly shares.

  - name: destination_ages
    description: Moves between pairs by sex and age, summed over the window, where rows give that detail.

  - name: growth_trends
    description: Each area's long-run and recent growth, and its volatility.

  - name: migration_persistence
    description: How much of a level's residual net migration has recurred from one window to the next.

  - name: window_net_migration
    description: Each cohort's mean arrivals, departures and exposure over the years of the windows.
