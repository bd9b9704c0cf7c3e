"""Which estimates are provisional."""

import numpy as np

from poboa.accounts.evidence import KINDS
from poboa.accounts.rolling import Roller
from poboa.evidence.tabulations import Source, known
from poboa.kernels.arrays import Mask


class Status:
    """For one level, by year, the areas whose 1 January and 1 July are provisional.

    An official stock has the status of its rows. Any other is provisional if the parent's is, or if the events
    that lead to it are not final: flagged so, or still missing after the area's last official stock.
    """

    def __init__(self, roller: Roller, above: "Status | None") -> None:
        level, stocks = roller.level, roller.stocks
        last_official = np.full(len(level), stocks.anchor)
        for year in stocks.rows:
            last_official[stocks.totals(year)[1] < Source.register] = year
        self.january: dict[int, Mask] = {}
        self.july: dict[int, Mask] = {}
        carried = np.zeros(len(level), dtype=bool)
        for year in stocks.rows:
            _, sources, flagged = stocks.totals(year)
            inherited = above.january[year][level.parents.subject] if above else False
            self.january[year] = np.where(sources < Source.register, flagged, flagged | carried | inherited)
            if year in roller.years:
                rows = {kind: roller.evidence.on(kind, level, year) for kind in KINDS}
                flags = [each.areas.each(each.provisional, False) for found in rows.values() for each in found]
                has_vital = np.all([known(rows[kind], (1, len(level)), alone=False)[0] for kind in KINDS[:2]], axis=0)
                is_missing = ~(has_vital & stocks.moves_known[year]) & (year >= last_official)
                carried = self.january[year] | np.any([is_missing, *flags], axis=0)
                self.july[year] = carried | (above.july[year][level.parents.subject] if above else False)
