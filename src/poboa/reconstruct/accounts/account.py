"""One level's finished account of a year: its events, and who is left."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poboa.findings import Findings
from poboa.method.ages import by_cohort, with_newborn
from poboa.method.estimates import balance, january_formula, pool_oldest
from poboa.method.levels import EXTERNAL, Level
from poboa.numerics.arrays import Array
from poboa.reconstruct.constants import MANY_PEOPLE, MANY_SHARE
from poboa.settings import Resolved

Events = Mapping[str, Array]  # by event, [channel, area, sex, mother's age or triangle]


@dataclass
class Cohorts:
    """A period's events by cohort."""

    start: Array  # [area, sex, cohort]; the newborn's start is the births
    deaths: Array  # likewise
    moves_in: Array  # [channel, area, sex, cohort]
    moves_out: Array  # likewise

    @classmethod
    def of(cls, population: Array, events: Events) -> "Cohorts":
        [births], [deaths] = events["births"], events["deaths"]
        start = with_newborn(population, births.sum(axis=-1))
        return cls(start, by_cohort(deaths), by_cohort(events["moves_in"]), by_cohort(events["moves_out"]))

    @cached_property
    def net_migration(self) -> Array:
        return self.moves_in.sum(axis=0) - self.moves_out.sum(axis=0)

    @cached_property
    def balance(self) -> Array:
        return balance(self.start, self.deaths, self.net_migration)

    def by_method(self, level: Level, settings: Resolved, whole_year: bool = True) -> Array:
        """The documents' formula for the small areas of `official`, and the balance for all others."""
        if not settings.uses_january_formula(level.name):
            return self.balance
        beyond = EXTERNAL if settings.estimates_border == "region" else (*EXTERNAL, "across", "edge_across")
        exits = self.deaths + self.moves_out[list(level.channels_named(*beyond))].sum(axis=0)
        other_change = self.balance - self.start + exits
        return january_formula(self.start, pool_oldest(self.start, exits) if whole_year else exits, other_change)


@dataclass
class Account:
    events: Events
    exposure: Array  # [area, sex, triangle]
    cohorts: Cohorts
    end: Array  # [area, sex, cohort]


@dataclass
class Above:
    """What a level needs of the one above it, by year."""

    population: dict[int, Array]
    accounts: dict[int, Account]
    has_total: dict[int, np.ndarray]  # [parent]: whether rows give its stock on that January


def not_negative(cohorts: Array, level: Level, subject: str, year: int, findings: Findings) -> Array:
    """Raise cohorts to zero, and record where that adds people."""
    added = np.maximum(-cohorts, 0).sum(axis=(1, 2))
    is_many = (added > np.maximum(MANY_PEOPLE, MANY_SHARE * cohorts.sum(axis=(1, 2)))) & (subject == "population")
    message = "The events are more than some cohorts can have had, so those cohorts were held at zero."
    findings.add(
        "negative_cohort",
        subject,
        level.where(added > 0.01),
        message,
        year,
        used=added[added > 0.01],
        is_warning=is_many[added > 0.01],
    )
    return np.maximum(cohorts, 0)
