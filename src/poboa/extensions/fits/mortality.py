"""Future mortality, level by level: an exponential trend for each age at the top, and Brass logits below it."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from poboa.extensions.fits.area_mortality import AreaMortality, topped_up_rates
from poboa.extensions.fits.parameters import Parameters, age_bands
from poboa.extensions.fits.top_mortality import TopMortality
from poboa.findings import Findings
from poboa.method.ages import AGES, SEXES
from poboa.method.levels import Level
from poboa.method.life_table import LifeTable
from poboa.method.mortality import brass_life_table, cohort_death_rates, grouped_death_rates
from poboa.numerics.arrays import Array, Index, ratio
from poboa.numerics.bands import band_sums
from poboa.numerics.long_tables import Parts, dense, long_table
from poboa.reconstruct.evidence.standards import Standard
from poboa.settings import Resolved


def given_ax(table: pa.Table, codes: Sequence[str]) -> Array:
    """[area, sex, age] from `given_ax`, NaN where the standard rule applies."""
    return dense(table, {"area_code": codes, "sex": SEXES, "age": AGES}, "ax")[0]


class MortalityFit:
    def __init__(
        self, rates: pa.Table, windows: pa.Table, ax: pa.Table, standard: Standard, settings: Resolved
    ) -> None:
        self.rates, self.windows, self.ax, self.standard, self.settings = rates, windows, ax, standard, settings
        self.years = np.unique(rates["year"].to_numpy())
        self.parameters, self.findings = Parameters(), Findings()

    def tables(self, levels: Sequence[Level], age_groups: Sequence[int]) -> Parts:
        """The parts `rates`, `parameters` and `findings`."""
        past = np.stack([self.standard.rates(year) for year in self.years], axis=1)[None]  # of the level above
        future: list[LifeTable] = []
        for level in levels:
            axes = {"area_code": level.codes, "sex": SEXES, "year": self.years, "age": AGES}
            deaths, exposure = dense(self.rates, axes, "deaths", "exposure", default=0)
            parents_past, starts = level.parents.each(past), age_bands(level, self.settings, age_groups)
            past = topped_up_rates(deaths, exposure, parents_past)
            if level.above is None:
                lives = self._top(level, past[0], deaths[0], exposure[0])
            else:
                [window] = (
                    dense(self.windows, {"area_code": level.codes, "year": self.years}, "in_brass", default=0) > 0
                )
                areas = AreaMortality(level, deaths, exposure, parents_past, window, self.settings, self.findings)
                lives = self._below(areas, future, starts)
            future = []
            for year, table in zip(self.settings.years, lives, strict=True):
                yield "rates", _rates_table(level, year, table, starts)
                future += [table] if level.subdivided.any() else []
        yield "parameters", self.parameters.table()
        yield "findings", self.findings.table()

    def _top(self, level: Level, rates: Array, deaths: Array, exposure: Array) -> Iterator[LifeTable]:
        ax, axes = given_ax(self.ax, list(level.codes)), {"area_code": level.codes, "year": self.years}
        trend, anchor, pool, open_age = dense(
            self.windows, axes, "in_trend", "in_anchor", "in_pool", "open_age", default=0
        )[:, 0]
        top = TopMortality(
            level, self.years, rates, deaths, exposure, ax[0], trend > 0, anchor > 0, pool > 0, open_age,
            self.standard, self.settings, self.parameters, self.findings,
        )  # fmt: skip
        return iter(top.life_tables())

    def _below(self, areas: AreaMortality, parents: Sequence[LifeTable], starts: Index) -> Iterator[LifeTable]:
        level, (alpha, beta) = areas.level, areas.brass(starts)
        self.parameters.add("mortality_brass", {"area_code": level.codes, "sex": SEXES}, alpha=alpha, beta=beta)
        ax = given_ax(self.ax, list(level.codes))
        return (
            brass_life_table(level.parents.each(each.lx), level.parents.each(each.mx), alpha, beta, ax)
            for each in parents
        )


def _rates_table(level: Level, year: int, table: LifeTable, starts: Index) -> pa.Table:
    cohort = cohort_death_rates(table) if len(starts) == len(AGES) else grouped_death_rates(table, starts)
    period = ratio(band_sums(table.dx, starts), band_sums(table.Lx, starts))
    return long_table(
        {"year": [year], "area_code": level.codes, "sex": SEXES, "age_from": [-1, *starts]},
        cohort_rate=cohort,
        period_rate=np.concatenate([np.full_like(period[..., :1], np.nan), period], axis=-1),
    )
