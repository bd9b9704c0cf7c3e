"""The warning that controls ask for implausible migration."""

from collections.abc import Sequence

import numpy as np

from poboa.extensions.controls.tabulations import CHANNELS, Controls
from poboa.findings import Findings
from poboa.method.year import Year
from poboa.numerics.arrays import Array

LARGEST_CHANGE = 0.01  # in a year's net migration, as a share of the population; its square root is added for chance


def record_implausible_migration(
    controlled: Sequence[Year], uncontrolled: Sequence[Year], controls: Controls, base_year: int, findings: Findings
) -> None:
    """For the areas whose stocks or moves are controlled, in any year."""
    level = controlled[0].january.level
    is_controlled = np.zeros(len(level), dtype=bool)
    for measure in ("population", *CHANNELS):
        for year in range(base_year, base_year + len(controlled) + 1):
            for rows in controls.of(measure, level, year):
                is_controlled |= rows.speaks_of
    message = "The controls ask for net migration that is far from the projection's own."
    for year, (own, free) in enumerate(zip(controlled, uncontrolled, strict=True), base_year):
        people, used, given = own.january.population.sum(axis=(1, 2)), _net_migration(own), _net_migration(free)
        far = is_controlled & (np.abs(used - given) > LARGEST_CHANGE * people + np.sqrt(people))
        findings.add("implausible_migration", "controls", level.where(far), message, year, given[far], used[far], True)


def _net_migration(year: Year) -> Array:
    return (year.step.arrivals - year.step.departures).sum(axis=(0, 2, 3))
