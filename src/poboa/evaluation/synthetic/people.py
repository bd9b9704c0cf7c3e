"""Individuals, as columns. Time is counted in days, twelve months of thirty, from the year 0."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]

MONTH = 30
YEAR = 12 * MONTH
OPEN_AGE = 100
AGES = np.arange(OPEN_AGE + 1)
SEXES = ["M", "F"]
NATIONALITIES = ["national", "foreign"]


@dataclass
class People:
    """One entry a person: the number of the leaf lived in, 0 or 1 for sex and nationality, and the day of birth."""

    leaf: Integers
    sex: Integers
    foreign: Integers
    born: Integers

    @classmethod
    def of(cls, leaf: ArrayLike, sex: ArrayLike, foreign: ArrayLike, born: ArrayLike) -> "People":
        return cls(
            np.array(leaf, np.int32), np.array(sex, np.int8), np.array(foreign, np.int8), np.array(born, np.int32)
        )

    def __len__(self) -> int:
        return len(self.leaf)

    def __getitem__(self, chosen: NDArray[Any]) -> "People":
        return People(*(column[chosen] for column in vars(self).values()))

    def __add__(self, other: "People") -> "People":
        return People(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    def without(self, rows: Integers) -> "People":
        stays = np.ones(len(self), dtype=bool)
        stays[rows] = False
        return self[stays]

    def age(self, day: int) -> Integers:
        """Completed years as `day` begins, 100 standing for any more. Those not yet born are 0."""
        return np.clip((day - 1 - self.born) // YEAR, 0, OPEN_AGE)

    def count(self, day: int, leaves: int) -> Integers:
        """The stock [leaf, sex, age] as `day` begins."""
        cell = (2 * self.leaf + self.sex) * len(AGES) + self.age(day)
        return np.bincount(cell, minlength=leaves * 2 * len(AGES)).reshape(leaves, 2, -1).astype(np.int32)


def birth_days(ages: Integers, day: int, rng: np.random.Generator) -> Integers:
    """Days of birth, spread evenly, of people who have these ages as `day` begins."""
    return day - 1 - ages * YEAR - rng.integers(YEAR, size=len(ages))
