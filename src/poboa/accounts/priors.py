"""Priors for a year's events: exposure times the nearest known rates."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from poboa.accounts.evidence import Evidence
from poboa.geography.levels import IN, INTERNAL, OUT, Level
from poboa.kernels.ages import FEMALE, MOTHER_AGES, by_age
from poboa.kernels.arrays import Array, ratio

INFANT_DEATHS_IN_BIRTH_YEAR = 0.86
EXTERNAL_MOBILITY = 0.7  # moves across the top area's border, relative to the standard
INTERNAL_MOBILITY = 2.0  # and moves between siblings
DRAW_TRIANGLES = 21  # about ten years of age


@dataclass
class Events:
    """A level's events in a year. `cubes` holds, for each kind, [channel, area, sex, cell]."""

    cubes: dict[str, Array]
    exposure: Array  # [area, sex, triangle]

    @property
    def moves(self) -> tuple[Array, Array]:
        return self.cubes["moves_in"], self.cubes["moves_out"]


def at_risk(kind: str, exposure: Array) -> Array:
    """Person-years on the axis of a kind of event. For births, half of the women count for each sex of child."""
    if kind != "births":
        return exposure
    women = by_age(exposure)[:, FEMALE, MOTHER_AGES] / 2
    return np.stack([women, women], axis=1)


def borrowed_events(
    evidence: Evidence, level: Level, year: int, exposure: Array, parent: Events | None
) -> dict[str, Array]:
    """What each area would have at its parent's rates, or at the standard's where the parent has none to lend."""
    exposure = exposure + 1e-7 * exposure.mean(axis=(1, 2), keepdims=True) + 1e-12
    standards = {name: standard.rates(year) for name, standard in evidence.standards.items()}
    mortality, migration = (np.repeat(standards[name], 2, axis=-1) for name in ("mortality", "migration"))
    mortality[:, :2] *= 2 * np.array([INFANT_DEATHS_IN_BIRTH_YEAR, 1 - INFANT_DEATHS_IN_BIRTH_YEAR])
    boys = evidence.settings.male_birth_share
    rates = {"births": standards["fertility"] * [[2 * boys], [2 - 2 * boys]], "deaths": mortality}
    cubes = {}
    for kind, standard in rates.items():
        risk = at_risk(kind, exposure)
        if parent is None:
            cubes[kind] = (standard * risk)[None]
        else:
            cubes[kind] = _shared_out(level, parent.cubes[kind][0], risk)[None]
    mobility = _mobility(level, exposure.sum(axis=(1, 2)))[:, :, None, None]
    for direction, kind in ((IN, "moves_in"), (OUT, "moves_out")):
        risk = _draw(level, exposure) if direction == IN else exposure
        cubes[kind] = mobility * migration * risk
        for family in level.families if parent else ():
            channels = list(family.channels)
            total = parent.moves[direction][list(family.parent_channels)].sum(axis=0) if parent else np.empty(0)
            split = ratio(mobility[channels], mobility[channels].sum(axis=0))
            cubes[kind][channels] = split * _shared_out(level, total, risk)
    return cubes


def _shared_out(level: Level, totals: Array, risk: Array) -> Array:
    return level.parents.each(ratio(totals, level.parents.total(risk))) * risk


def _draw(level: Level, exposure: Array) -> Array:
    """Arrivals go by an area's share of its siblings' people at about that age: an empty cohort can fill again."""
    siblings = level.parents.each(level.parents.total(exposure))
    own, together = (uniform_filter1d(each.sum(axis=1, keepdims=True), DRAW_TRIANGLES) for each in (exposure, siblings))
    return siblings * np.maximum(ratio(own, together), 1e-12)


def _mobility(level: Level, sizes: Array) -> Array:
    """[channel, area]: internal moves go as the share of people who live at the other end."""
    partners = level.partners(sizes)
    siblings = level.parents.each(level.parents.total(sizes))
    return level.possible * np.array(
        [
            INTERNAL_MOBILITY * partners[name] / (siblings if name.endswith("within") else sizes.sum())
            if name in INTERNAL
            else np.full(len(level), EXTERNAL_MOBILITY / len(level.channels))
            for name in level.channels
        ]
    )
