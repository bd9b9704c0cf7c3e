"""Which estimates are provisional."""

import numpy as np

from poboa.numerics.arrays import SOLE_CHANNEL, Mask
from poboa.reconstruct.accounts.settling import Settled
from poboa.reconstruct.evidence.observations import EVENTS, VITAL_EVENTS
from poboa.reconstruct.evidence.tabulations import Source


class Status:
    """For one level, by year, the areas whose 1 January and 1 July are provisional.

    An official stock has the status of its rows. Any other is provisional if the parent's is, or if the events
    that lead to it are not final: flagged so, or still missing after the area's last official stock.
    """

    def __init__(self, settled: Settled, above: "Status | None") -> None:
        level, stocks = settled.level, settled.stocks
        is_official = stocks.sources < Source.register
        last_official = np.where(
            is_official.any(axis=0), len(is_official) - 1 - is_official[::-1].argmax(axis=0), stocks.anchor
        )
        self.january: dict[int, Mask] = {}
        self.july: dict[int, Mask] = {}
        carried = np.zeros(len(level), dtype=bool)
        for index, flagged in enumerate(stocks.is_provisional):
            year = settled.years[0] + index
            inherited = above.january[year][level.parents.subject] if above else False
            self.january[year] = np.where(is_official[index], flagged, flagged | carried | inherited)
            if year in settled.years:
                is_missing = ~_has_all_events(settled, index) & (index >= last_official)
                carried = self.january[year] | is_missing | _has_provisional_events(settled, year)
                self.july[year] = carried | (above.july[year][level.parents.subject] if above else False)


def _has_all_events(settled: Settled, index: int) -> Mask:
    coverage = settled.coverage
    return np.all(
        [*(coverage.total_in_group[event][index, SOLE_CHANNEL] for event in VITAL_EVENTS), coverage.net_total[index]],
        axis=0,
    )


def _has_provisional_events(settled: Settled, year: int) -> Mask:
    observations, level = settled.observations, settled.level
    rows = [each for event in EVENTS for each in observations.of(event, level, year)]
    flags = [each.areas.each(each.provisional, False) for each in rows + observations.net_migration[level.depth, year]]
    return np.any([np.zeros(len(level), dtype=bool), *flags], axis=0)
