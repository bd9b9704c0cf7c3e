"""Assumptions as paths. Each changes its area and the areas inside it, and the areas around it by as many events."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pandas as pd

from poboa.errors import PoboaError
from poboa.frames.findings import Findings
from poboa.geography.levels import IN, INTERNAL, OUT
from poboa.kernels.ages import AGES, MALE, SEXES, band_widths
from poboa.kernels.arrays import SOLE_CHANNEL, Array, Mask, ratio
from poboa.kernels.life_table import life_table, scale_to_life_expectancy
from poboa.kernels.links import link
from poboa.projection.paths import STREAMS, Paths
from poboa.projection.projected import Projected
from poboa.settings import Resolved

SERIES = ["measure", "area_code", "sex", "nationality"]
FACTORS = {  # the factor of `Paths` by which each measure's target is met
    "total_fertility_rate": "fertility",
    "life_expectancy": "mortality",
    "immigration": "immigration",
    "emigration": "emigration",
}


def stream_moves(projected: Projected, direction: int) -> Array:
    """[area, year, sex, stream]: external moves."""
    hypotheses, by_year = projected.hypotheses, []
    for index, year in enumerate(projected.years):
        moves = year.step.arrivals if direction == IN else year.step.departures
        foreign, national, _ = projected.paths.external(hypotheses, direction, index)
        share = ratio(foreign, foreign + national)
        outside = moves[list(hypotheses.level.channels_named("outside"))].sum(axis=0)
        by_year.append(np.stack([moves[0] * share, moves[0] * (1 - share), outside], axis=-1).sum(axis=2))
    return np.stack(by_year, axis=1)


@dataclass
class Baseline:
    """A level projected with no assumptions: what paths are measured against. Arrays are [area, year, ...]."""

    projected: Projected
    events: dict[str, Array]  # by the name of the factor in `Paths`

    @classmethod
    def of(cls, projected: Projected) -> "Baseline":
        steps = [year.step for year in projected.years]
        level = projected.hypotheses.level
        internal, across = list(level.channels_named(*INTERNAL)), list(level.channels_named("across", "edge_across"))
        events = {
            "fertility": np.stack([step.births.sum(axis=(1, 2)) for step in steps], axis=1)[..., None],
            "mortality": np.stack([step.deaths.sum(axis=2) for step in steps], axis=1),
            "immigration": stream_moves(projected, IN),
            "emigration": stream_moves(projected, OUT),
            "internal": np.stack([step.departures[internal].sum(axis=(0, 3)) for step in steps], axis=1),
            "to_cousins": np.stack([step.departures[across].sum(axis=(0, 3)) for step in steps], axis=1),
        }
        return cls(projected, events)

    def total_fertility(self, area: int) -> Array:
        widths = band_widths(self.projected.hypotheses.starts, len(AGES))
        return np.array(
            [(year.step.rates.fertility[SOLE_CHANNEL, area] * widths).sum() for year in self.projected.years]
        )

    def death_rates(self, area: int) -> Array:
        return np.array([year.death_rates[area] for year in self.projected.years])


class Scenario:
    """Builds every level's `Paths`, one series of assumptions after another."""

    def __init__(
        self,
        baselines: Sequence[Baseline],
        paths: list[Paths],
        last: tuple[float, float],
        settings: Resolved,
        findings: Findings,
    ) -> None:
        """`last` is the top area's last immigration from abroad, and its change from the year before."""
        self.baselines, self.paths, self.last, self.findings = baselines, paths, last, findings
        self.years = np.array(settings.years)
        self.solved: set[tuple[str, int, int]] = set()  # measure, depth and area: met exactly, and not only by rates
        self.levels_set: set[tuple[str, int, int]] = set()  # those that rows of the present layer set outright

    def apply(self, rows: pd.DataFrame, locate: dict[str, tuple[int, int]], measures: Sequence[str]) -> None:
        """Layer by layer, then from the top of the tree down, and wholes before their parts."""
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
                *first[SERIES[2:]].notna(),
            )

        for _, layer in groupby(sorted(series, key=order), lambda each: each["layer"].iloc[0]):
            self.levels_set.clear()
            for each in layer:
                first, (depth, area) = each.iloc[0], locate[each["area_code"].iloc[0]]
                self._apply_series(each, depth, area)
                self._note_target(first["measure"], first["kind"], depth, area)

    def set_targets(self) -> None:
        """Once every path is applied: what each solved area is to reach."""
        for measure, depth, area in self.solved:
            baseline, paths = self.baselines[depth], self.paths[depth]
            if measure == "total_fertility_rate":
                path = baseline.total_fertility(area) * paths.fertility[area, :, 0]
            elif measure == "life_expectancy":
                rates = baseline.death_rates(area) * paths.mortality[area, ..., None]
                path = life_table(rates, baseline.projected.hypotheses.starts).ex[..., 0]
            else:
                path = self.current(measure, depth, area)
            paths.targets[measure, area] = path

    def _note_target(self, row_measure: str, kind: str, depth: int, area: int) -> None:
        """At the top, a ratio of emigration is one of rates. The areas around a number of migrants are solved too."""
        measure = row_measure.removesuffix("_male_share")
        if measure not in FACTORS or (row_measure, kind, depth) == ("emigration", "ratio", 0):
            return
        self.solved.add((measure, depth, area))
        self.paths[depth].stated.add((measure, area))
        if kind == "level" and measure == row_measure:
            self.levels_set.add((FACTORS[measure], depth, area))
        if measure in ("immigration", "emigration"):
            self.solved |= {(measure, *ancestor) for ancestor in self._ancestors(depth, area)}

    def _ancestors(self, depth: int, area: int) -> list[tuple[int, int]]:
        """The depth and position of each, the parent first."""
        levels = [paths.level for paths in self.paths]
        return [(above, int(levels[depth].ancestors(levels[above])[area])) for above in reversed(range(depth))]

    def current(self, name: str, depth: int, area: int) -> Array:
        return self.baselines[depth].events[name][area] * getattr(self.paths[depth], name)[area]

    def _apply_series(self, rows: pd.DataFrame, depth: int, area: int) -> None:
        measure, code, sex, nationality = rows.iloc[0][SERIES]
        if rows["kind"].nunique() > 1:
            raise PoboaError(f"The assumptions for {measure} in {code} mix kinds: give one path one kind.")
        sexes = np.array([pd.isna(sex) or sex == each for each in SEXES])
        if measure == "total_fertility_rate":
            self._apply_fertility(rows, depth, area)
        elif measure == "life_expectancy":
            self._apply_life_expectancy(rows, depth, area, sexes)
        elif measure == "internal_migration":
            factor = self._factor(rows, np.ones(len(self.years)))
            self.change("internal", depth, area, np.where(sexes, factor[:, None], 1.0))
        else:
            streams = np.array([pd.isna(nationality) or nationality == each for each in STREAMS])
            self._apply_moves(rows, depth, area, sexes[:, None] & streams)
            if pd.notna(nationality) and np.isnan(self.baselines[depth].projected.hypotheses.foreign[IN, area]).all():
                message = "No rows give nationality, so half of the recent moves abroad are taken to be foreigners'."
                self.findings.add("nationality_assumed", measure, [code], message)

    def _apply_fertility(self, rows: pd.DataFrame, depth: int, area: int) -> None:
        """Every age's rate changes by the same factor."""
        now = self.baselines[depth].total_fertility(area) * self.paths[depth].fertility[area, :, 0]
        self.change("fertility", depth, area, self._factor(rows, now)[:, None])

    def _apply_life_expectancy(self, rows: pd.DataFrame, depth: int, area: int, sexes: Mask) -> None:
        """Likewise. Without a sex, the path is for the mean of the two, and the gap between them stays."""
        baseline = self.baselines[depth]
        rates = baseline.death_rates(area) * self.paths[depth].mortality[area, ..., None]
        ages = baseline.projected.hypotheses.starts
        now = life_table(rates, ages).ex[..., 0]
        mean = now[:, sexes].mean(axis=1)
        factor = scale_to_life_expectancy(rates, now + (mean * (self._factor(rows, mean) - 1))[:, None], ages)
        if np.isnan(factor).any():
            code = rows["area_code"].iloc[0]
            raise PoboaError(f"The assumed life expectancy of {code} cannot be reached by scaling its death rates.")
        self.change("mortality", depth, area, np.where(sexes, factor, 1.0))

    def _apply_moves(self, rows: pd.DataFrame, depth: int, area: int, chosen: np.ndarray) -> None:
        measure = rows["measure"].iloc[0]
        name = measure.removesuffix("_male_share")
        moves = self.current(name, depth, area)
        by_sex = (moves * chosen).sum(axis=2)
        if measure == name:
            total = by_sex.sum(axis=1)
            slope = 0.0
            if name == "immigration" and depth == 0 and all(self.last):
                last, slope = np.array(self.last) * ratio(total[0], moves[0, :, :2].sum())
                # A printed value for the last year takes the place of the observed one.
                slope += (rows.loc[rows["year"] == self.years[0] - 1, "value"] - last).sum()
            factor = self._factor(rows, total, float(slope))[:, None]
        else:
            share = ratio(by_sex[:, MALE], by_sex.sum(axis=1), 0.5)
            wanted = np.clip(share * self._factor(rows, share), 0, 1)
            factor = np.stack([ratio(wanted, share, 1.0), ratio(1 - wanted, 1 - share, 1.0)], axis=1)
        self.change(name, depth, area, np.where(chosen, factor[..., None], 1.0))

    def _factor(self, rows: pd.DataFrame, now: Array, slope: float = 0.0) -> Array:
        """The factor on `now` in each year. A path leaves from where things stand, and stays at its last value."""
        kind = rows["kind"].iloc[0]
        year, value = self.years[0] - 1, {"level": now[0], "ratio": 1.0, "difference": 0.0}[kind]
        path = np.full(len(self.years), value)
        for target_year, target, curve in rows[["year", "value", "link"]].itertuples(index=False):
            path[self.years > min(year, target_year)] = target
            between = (self.years > year) & (self.years < target_year)
            if between.any():
                path[between] = link(
                    curve, year, value, target_year, target, self.years[between], slope * (kind == "level")
                )
            slope = (
                slope if target_year < self.years[0] else (target - value) / (target_year - year) * (curve == "linear")
            )
            year, value = target_year, target
        factor = path if kind == "ratio" else ratio(path + now * (kind == "difference"), now, 1.0)
        if (factor < 0).any():
            measure, code = rows.iloc[0][SERIES[:2]]
            raise PoboaError(f"The assumptions take {measure} in {code} below zero in {self.years[factor < 0][0]}.")
        return factor

    def change(self, name: str, depth: int, area: int, factor: Array) -> None:
        """The areas around it gain as many events, up to one whose own target is set. There its siblings give way."""
        gained, below = self.current(name, depth, area) * (factor - 1), (depth, area)
        for above, ancestor in self._ancestors(depth, area):
            if (name, above, ancestor) in self.levels_set:
                break
            if name == "internal":  # Only the moves that leave the parent are the parent's too.
                events = self.baselines[below[0]].events
                gained = gained * ratio(events["to_cousins"][below[1]], events["internal"][below[1]])
            values, below = getattr(self.paths[above], name), (above, ancestor)
            values[ancestor] = np.maximum(
                values[ancestor] + ratio(gained, self.baselines[above].events[name][ancestor]), 0
            )
        for paths in self.paths[depth:]:
            getattr(paths, name)[paths.level.ancestors(self.paths[depth].level) == area] *= factor
