"""What to simulate."""

import math
from dataclasses import dataclass

from poboa.errors import PoboaError


@dataclass(frozen=True)
class Scenario:
    """The size and span of a world. The same scenario always gives the same world."""

    seed: int = 0
    areas: tuple[int, ...] = (2, 3, 4)  # sub-areas of each parent, from the root down
    people: int = 50_000  # on the first 1 January
    first_year: int = 2010
    years: int = 10
    census_year: int | None = None  # count everyone on 1 November of this year
    regressions: bool = False  # migration follows the two regressions of the 2010 edition

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise PoboaError(f"seed must not be negative, but is {self.seed}")
        if any(count < 1 for count in self.areas):
            raise PoboaError(f"areas must give each parent at least one sub-area, but is {self.areas}")
        if self.people < self.leaves:
            raise PoboaError(f"people must be at least one for each of the {self.leaves} areas, but is {self.people}")
        if self.years < 1:
            raise PoboaError(f"years must be at least 1, but is {self.years}")
        if not 1200 <= self.first_year <= 9999 - self.years:
            raise PoboaError(f"first_year and years must keep within 1200-9999, but start in {self.first_year}")
        if self.census_year is not None and self.census_year not in self.event_years:
            last = self.event_years[-1]
            raise PoboaError(f"census_year must be in {self.first_year}-{last}, but is {self.census_year}")
        if self.regressions and self.provinces < 2:
            raise PoboaError("regressions need at least two areas below the root, to move between")

    @property
    def leaves(self) -> int:
        return math.prod(self.areas)

    @property
    def provinces(self) -> int:
        """How many areas the second level has. A root with no sub-areas is its own province."""
        return math.prod(self.areas[:1])

    @property
    def event_years(self) -> range:
        return range(self.first_year, self.first_year + self.years)
