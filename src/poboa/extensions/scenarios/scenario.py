"""Assumptions as paths. Each scales its area and its sub-areas, and adds the change in events to its ancestors."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from poboa.errors import PoboaError
from poboa.extensions.projection.projected import Projected
from poboa.extensions.scenarios.assumed_paths import assumed_factor
from poboa.extensions.scenarios.paths import STREAMS, STREAMS_BY_CHANNEL, Paths
from poboa.extensions.scenarios.targets import scale_to_life_expectancy
from poboa.findings import Findings
from poboa.method.ages import MALE, SEXES
from poboa.method.levels import IN
from poboa.method.life_table import LifeTable, life_table
from poboa.numerics.arrays import Array, Mask, ratio
from poboa.settings import Resolved

SERIES = ["measure", "area_code", "sex", "nationality"]
FACTOR_OF_MEASURE = {  # the factor of `Paths` by which each measure's target is met
    "total_fertility_rate": "fertility",
    "life_expectancy": "mortality",
    "immigration": "immigration",
    "emigration": "emigration",
}


class Place(NamedTuple):
    """An area: its level, and its position there."""

    depth: int
    area: int


TOP = Place(0, 0)


class Scenario:
    """Builds every level's `Paths`, one series of assumptions after another."""

    def __init__(
        self,
        baselines: Sequence[Projected],
        paths: list[Paths],
        last: tuple[float, float],
        settings: Resolved,
        findings: Findings,
    ) -> None:
        """`baselines` have no assumptions. `last` is the top's last immigration from abroad, and its yearly change."""
        self.baselines, self.paths, self.last, self.findings = baselines, paths, last, findings
        self.years = np.array(settings.years)
        self.solved: set[tuple[str, Place]] = set()  # by measure: met exactly, and not only by rates
        self.levels_set: set[tuple[str, Place]] = set()  # those that rows of the present layer set outright

    def apply(self, rows: pd.DataFrame, locate: dict[str, Place], measures: Sequence[str]) -> None:
        """Layer by layer, then from the top of the tree down, and totals before sexes and nationalities."""
        series = [
            each.sort_values("year")
            for _, each in rows[rows["measure"].isin(measures)].groupby([*SERIES, "layer"], dropna=False)
        ]

        def order(each: pd.DataFrame) -> tuple[object, ...]:
            first = each.iloc[0]
            return (
                first["layer"],
                locate[first["area_code"]],
                measures.index(first["measure"]),
                *first[["sex", "nationality"]].notna(),
            )

        for _, layer in groupby(sorted(series, key=order), lambda each: each["layer"].iloc[0]):
            self.levels_set.clear()
            for each in layer:
                first, place = each.iloc[0], locate[each["area_code"].iloc[0]]
                self._apply_series(each, place)
                self._note_target(first["measure"], first["kind"], place)

    def set_targets(self) -> None:
        """Once every path is applied: what each solved area is to reach."""
        for measure, place in self.solved:
            if measure == "total_fertility_rate":
                path = self._total_fertility(place)
            elif measure == "life_expectancy":
                path = self._life_table(place).e0
            else:
                path = self.current(measure, place)
            self.paths[place.depth].wanted[measure, place.area] = path

    def _note_target(self, row_measure: str, kind: str, place: Place) -> None:
        """At the top, a ratio of emigration is one of rates. A number of migrants is a target of the ancestors too."""
        measure = row_measure.removesuffix("_male_share")
        if measure not in FACTOR_OF_MEASURE or (row_measure, kind, place.depth) == ("emigration", "ratio", 0):
            return
        self.solved.add((measure, place))
        self.paths[place.depth].stated.add((measure, place.area))
        if kind == "level" and measure == row_measure:
            self.levels_set.add((FACTOR_OF_MEASURE[measure], place))
        if measure in ("immigration", "emigration"):
            self.solved |= {(measure, ancestor) for ancestor in self._ancestors(place)}

    def _ancestors(self, place: Place) -> list[Place]:
        """The parent first."""
        levels = [paths.level for paths in self.paths]
        own = levels[place.depth]
        return [Place(above, int(own.ancestors(levels[above])[place.area])) for above in reversed(range(place.depth))]

    def _baseline(self, name: str, place: Place) -> Array:
        return self.baselines[place.depth].events[name][place.area]

    def current(self, name: str, place: Place) -> Array:
        """The events that the paths so far give."""
        return self._baseline(name, place) * getattr(self.paths[place.depth], name)[place.area]

    def _total_fertility(self, place: Place) -> Array:
        """[year], as the paths so far have it."""
        factors = self.paths[place.depth].fertility[place.area].squeeze(axis=-1)
        return self.baselines[place.depth].total_fertility(place.area) * factors

    def _life_table(self, place: Place) -> LifeTable:
        """[year, sex, band], likewise."""
        baseline, factors = self.baselines[place.depth], self.paths[place.depth].mortality[place.area, ..., None]
        return life_table(baseline.death_rates(place.area) * factors, baseline.hypotheses.starts)

    def _apply_series(self, rows: pd.DataFrame, place: Place) -> None:
        measure, code, sex, nationality = rows.iloc[0][SERIES]
        if rows["kind"].nunique() > 1:
            raise PoboaError(f"The assumptions for {measure} in {code} mix kinds: give one path one kind.")
        sexes = np.array([pd.isna(sex) or sex == each for each in SEXES])
        if measure == "total_fertility_rate":
            self.change("fertility", place, assumed_factor(rows, self.years, self._total_fertility(place))[:, None])
        elif measure == "life_expectancy":
            self._apply_life_expectancy(rows, place, sexes)
        elif measure == "internal_migration":
            factor = assumed_factor(rows, self.years, np.ones(len(self.years)))
            self.change("internal", place, np.where(sexes, factor[:, None], 1.0))
        else:
            streams = np.array([pd.isna(nationality) or nationality == each for each in STREAMS])
            self._apply_moves(rows, place, sexes[:, None] & streams)
            if pd.notna(nationality) and np.isnan(self.baselines[place.depth].hypotheses.foreign[IN, place.area]).all():
                message = "No rows give nationality, so half of the recent moves abroad are taken to be foreigners'."
                self.findings.add("nationality_assumed", measure, [code], message)

    def _apply_life_expectancy(self, rows: pd.DataFrame, place: Place, sexes: Mask) -> None:
        """One factor serves all ages. Without a sex, the path is for the mean of the two, and their gap stays."""
        now, ages = self._life_table(place), self.baselines[place.depth].hypotheses.starts
        mean = now.e0[:, sexes].mean(axis=1)
        gain = mean * (assumed_factor(rows, self.years, mean) - 1)
        factor = scale_to_life_expectancy(now.mx, now.e0 + gain[:, None], ages)
        if np.isnan(factor).any():
            code = rows["area_code"].iloc[0]
            raise PoboaError(f"The assumed life expectancy of {code} cannot be reached by scaling its death rates.")
        self.change("mortality", place, np.where(sexes, factor, 1.0))

    def _apply_moves(self, rows: pd.DataFrame, place: Place, chosen: Mask) -> None:
        """`chosen` [sex, stream] marks the migrants that the rows speak of."""
        measure = rows["measure"].iloc[0]
        name = measure.removesuffix("_male_share")
        moves = self.current(name, place)
        by_sex = (moves * chosen).sum(axis=2)
        if measure == name:
            total = by_sex.sum(axis=1)
            slope = self._last_slope(rows, total, moves) if name == "immigration" and place == TOP else 0.0
            factor = assumed_factor(rows, self.years, total, slope)[:, None]
        else:
            share = ratio(by_sex[:, MALE], by_sex.sum(axis=1), 0.5)
            wanted = np.clip(share * assumed_factor(rows, self.years, share), 0, 1)
            factor = np.stack([ratio(wanted, share, 1.0), ratio(1 - wanted, 1 - share, 1.0)], axis=1)
        self.change(name, place, np.where(chosen, factor[..., None], 1.0))

    def _last_slope(self, rows: pd.DataFrame, chosen: Array, immigrants: Array) -> float:
        """The last observed change in immigration, in proportion to the `chosen` [year] among the `immigrants`."""
        if not all(self.last):
            return 0.0
        first_abroad = immigrants[0][:, STREAMS_BY_CHANNEL["abroad"]].sum()
        last, slope = np.array(self.last) * ratio(chosen[0], first_abroad)
        # A printed value for the last year takes the place of the observed one.
        return float(slope + (rows.loc[rows["year"] == self.years[0] - 1, "value"] - last).sum())

    def change(self, name: str, place: Place, factor: Array) -> None:
        """Multiply a factor of `Paths` for an area and every area inside it."""
        self._pass_upwards(name, place, self.current(name, place) * (factor - 1))
        for paths in self.paths[place.depth :]:
            getattr(paths, name)[paths.level.ancestors(self.paths[place.depth].level) == place.area] *= factor

    def _pass_upwards(self, name: str, place: Place, gained: Array) -> None:
        """Add the events `gained` to each ancestor, stopping below one whose own level is set by an assumption."""
        for area, parent in pairwise([place, *self._ancestors(place)]):
            if (name, parent) in self.levels_set:
                break
            if name == "internal":  # Only the moves that leave the parent are the parent's too.
                gained = gained * ratio(self._baseline("leaving_parent", area), self._baseline("internal", area))
            factors = getattr(self.paths[parent.depth], name)
            factors[parent.area] = np.maximum(factors[parent.area] + ratio(gained, self._baseline(name, parent)), 0)
