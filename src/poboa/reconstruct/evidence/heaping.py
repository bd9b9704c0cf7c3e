"""Age heaping: many people round their age to one that ends in 0 or 5, so that single ages are not cohorts."""

from dataclasses import replace

import numpy as np

from poboa.findings import Findings
from poboa.numerics.arrays import Array, ratio
from poboa.numerics.bands import band_sums
from poboa.reconstruct.constants import FIRST_HEAPED_AGE, HEAPING_LIMIT
from poboa.reconstruct.evidence.tabulations import Tabulation

ROUND_AGES = np.arange(25, 61, 5)  # Whipple's: with their neighbours, the ages from 23 to 62


def heaping_index(counts: Array, centres: np.ndarray, width: int) -> float:
    """The median of the counts at `centres` over the mean of the `width` around each, less three standard errors.

    It is Whipple's index, but one large cohort does not raise it.
    """
    around = np.array([counts[centre - width // 2 : centre + width // 2 + 1].mean() for centre in centres])
    return float(np.median(ratio(counts[centres], around)) - 3 * np.sqrt(ratio(1.5, around.sum())))


def without_heaping(rows: Tabulation, cells_per_age: int, year: int, findings: Findings) -> Tabulation:
    """A stock in heaped single ages, in groups around the round ages: 18-22, 23-27, and so on.

    The groups are of ten years if 0 is preferred to 5. Areas of one tabulation are judged together.
    """
    ages = rows.starts / cells_per_age
    if not np.array_equal(ages[: ROUND_AGES[-1] + 4], np.arange(ROUND_AGES[-1] + 4)):
        return rows
    counts = np.nansum(rows.target, axis=(0, 1))
    index = heaping_index(counts, ROUND_AGES, 5)
    if index <= HEAPING_LIMIT:
        return rows
    fives = np.add.reduceat(counts, np.arange(3, len(counts), 5))  # the first is around age 5
    width = 10 if heaping_index(fives, ROUND_AGES[1::2] // 5 - 1, 3) > HEAPING_LIMIT else 5
    starts = rows.starts[(ages < FIRST_HEAPED_AGE) | ((ages - FIRST_HEAPED_AGE) % width == 0)]
    message = f"Ages are heaped on 0 and 5, so single ages were graduated within groups of {width} years around those."
    codes = rows.codes[np.flatnonzero(rows.known.any(axis=(1, 2)))]
    findings.add("ages_heaped", "population", codes, message, year, given=100 * index)
    return replace(rows, starts=starts, target=band_sums(rows.target, np.searchsorted(rows.starts, starts)))
