"""Prove that the label taken for the total of a dimension does count everyone."""

import numpy as np

from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.file_report import Report, shown
from poboa.inputs.importing.move_ends import is_foreign_place
from poboa.inputs.importing.place_names import country_named
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.proofs.addition import EXCESS_ALLOWED, rounding_error
from poboa.inputs.importing.vocabulary import mention
from poboa.inputs.problems import quote


def _beside_their_total(cube: Cube, dimension: Dimension, total: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each figure's series, whether it is a part, and each series' total."""
    series = cube.series_along(dimension.name)
    is_total = dimension.labels.where(total.__eq__)
    totals = np.full(series.max() + 1, np.nan)
    totals[series[is_total]] = cube.counts[is_total]
    return series, ~is_total, totals


def check_no_part_is_larger(cube: Cube, dimension: Dimension, total: str, report: Report) -> None:
    """The parts may be nested, so their sum proves nothing. But none can exceed a total of counts."""
    series, is_part, totals = _beside_their_total(cube, dimension, total)
    is_count = dimension.labels.where(lambda text: not mention(text, "rates", "averages") and "%" not in text)
    larger = is_part & is_count & (cube.counts > totals[series] * (1 + EXCESS_ALLOWED) + rounding_error(1, cube.counts))
    if larger.any():
        row = int(larger.argmax())
        report.doubt(
            "sums",
            f"has {shown(cube.counts[row])} for {quote(dimension.labels.texts[dimension.labels.index[row]])}, but only "
            f"{shown(totals[series[row]])} for its {quote(total)} in {quote(dimension.name)}. "
            "So that is not the total of the others, or these are not counts.",
        )


def check_holds_nationals(cube: Cube, dimension: Dimension, total: str, places: Places, report: Report) -> None:
    """A total that foreign countries use up has no nationals in it."""
    parts = [text for text in dimension.texts if text != total and not labels.is_not_stated(text)]
    is_of_origin = any(mention(name, "nationality_name", "birthplace_name") for name in dimension.names)
    if not parts or not is_of_origin or not all(_is_foreign(dimension.english.get(t, t), places) for t in parts):
        return
    series, is_part, totals = _beside_their_total(cube, dimension, total)
    known = ~np.isnan(totals[series]) & is_part
    whole = np.nansum(totals)
    sums = np.bincount(dimension.labels.index[known], np.nan_to_num(cube.counts[known]))
    if whole and np.isclose([sums.sum(), sums.max(initial=0), sums.sum() / 2], whole, rtol=EXCESS_ALLOWED).any():
        report.doubt(
            "everyone",
            f"has only foreign labels in {quote(dimension.name)}, and they add up to its {quote(total)}. "
            "So it seems to count foreigners alone. Download the table that has nationals too.",
        )


def _is_foreign(label: str, places: Places) -> bool:
    if places.home_country is None and country_named(label):
        return False
    is_foreigners = labels.read_nationality(label) == {"nationality": "foreign"}
    return is_foreigners or is_foreign_place(label, places)
