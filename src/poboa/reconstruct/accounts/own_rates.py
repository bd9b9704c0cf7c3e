"""How each area's rates differ from those that it borrows, in the years with evidence and so in the others."""

from dataclasses import dataclass

import numpy as np

from poboa.numerics.arrays import Array, Mask, ratio
from poboa.numerics.steady import from_known_years, relative_level, relative_pattern


@dataclass
class OwnRates:
    """Factors on the borrowed rates."""

    level: Array  # [year, channel, area]
    pattern: Array | None = None  # [year, channel, area, sex, age], where any year has ages

    @classmethod
    def of(
        cls, observed: Array, expected: Array, has_total: Mask, has_ages: Mask, is_usual: Mask | bool = True
    ) -> "OwnRates":
        """From events [year, channel, area, sex, age], as found and at the borrowed rates.

        The masks are [year, channel, area]. A year that is not usual is not used for any other.
        """
        totals, pattern = observed.sum(axis=(-2, -1)), None
        if has_ages.any():
            at_own_level = expected * ratio(totals, expected.sum(axis=(-2, -1)))[..., None, None]
            pattern = relative_pattern(
                *(from_known_years(each, has_ages, is_usual) for each in (observed, at_own_level))
            )
            expected = expected * pattern
        both = (totals, expected.sum(axis=(-2, -1)))
        return cls(relative_level(*(from_known_years(each, has_total, is_usual) for each in both)), pattern)

    def factor(self, index: int, cells_per_age: int) -> Array:
        """[channel, area, sex, cell]"""
        level = self.level[index, ..., None, None]
        return level if self.pattern is None else np.repeat(level * self.pattern[index], cells_per_age, axis=-1)
