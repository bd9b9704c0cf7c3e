"""A publisher's table in one shape, whatever its file: figures, each with a label in every dimension."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np
import pandas as pd

from poboa.inputs.grid import Cells

Meaning = TypeVar("Meaning")


@dataclass(frozen=True)
class Dimension:
    """A label is empty where the dimension does not apply. The mappings are by label.

    All but `name` and `labels` is what some formats say besides, and `role` is what the importer makes of it.
    """

    name: str
    labels: Cells
    is_named: bool = True  # If not, `name` only says where the labels stand: `rows`, `columns`.
    other_names: tuple[str, ...] = ()
    codes: Mapping[str, str] = field(default_factory=dict)
    english: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    reference_days: Mapping[str, str] = field(default_factory=dict)
    total: str | None = None
    adds_up: bool = False  # The labels together count everyone once.
    declared_role: str | None = None
    role: str = "other"

    @property
    def names(self) -> tuple[str, ...]:
        return (self.name, *self.other_names) if self.is_named else self.other_names

    @property
    def texts(self) -> list[str]:
        return [text for text in self.labels.texts if text]

    def read(self, label: str, reader: Callable[[str], Meaning]) -> Meaning:
        """What a reader makes of a label, or failing that of its English."""
        meaning = reader(label)
        return reader(self.english[label]) if not meaning and label in self.english else meaning

    def having(self, labels: Iterable[str]) -> np.ndarray:
        """The figures that have one of these labels, or to which the dimension does not apply."""
        chosen = {*labels, ""}
        return self.labels.where(lambda text: text in chosen)


@dataclass(frozen=True)
class Cube:
    """`counts` is NaN where unknown. `lines` is None in a file that has no rows to speak of.

    `measure` is what the chosen label of a dimension of measures says. `territory` is what the publisher's tables cover
    when they name no place. In IGE's tables, `numbers_are_codes` is false of places with no code column.
    """

    file: str
    form: str
    dimensions: list[Dimension]
    counts: np.ndarray
    lines: np.ndarray | None = None
    title: str = ""
    measure: str = ""
    units: str = ""
    reference_day: str = ""
    publisher: str = ""
    territory: str = ""
    numbers_are_codes: bool = True

    def take(self, keep: np.ndarray) -> "Cube":
        if keep.all():
            return self
        rows = np.flatnonzero(keep)
        dimensions = [replace(dimension, labels=dimension.labels.take(rows)) for dimension in self.dimensions]
        lines = None if self.lines is None else self.lines[rows]
        return replace(self, dimensions=dimensions, counts=self.counts[rows], lines=lines)

    def playing(self, *roles: str) -> list[Dimension]:
        return [dimension for dimension in self.dimensions if dimension.role in roles]

    def named(self, name: str) -> Dimension:
        return next(dimension for dimension in self.dimensions if dimension.name == name)

    def without(self, name: str) -> "Cube":
        return replace(self, dimensions=[dimension for dimension in self.dimensions if dimension.name != name])

    def with_dimension(self, changed: Dimension) -> "Cube":
        return replace(self, dimensions=[changed if each.name == changed.name else each for each in self.dimensions])

    def series_along(self, name: str) -> np.ndarray:
        """Numbers the figures so that those that differ only in this dimension have one number."""
        series = np.zeros(len(self.counts), dtype=np.int64)
        for dimension in self.dimensions:
            if dimension.name != name and dimension.role not in ("status", "remark"):
                series = pd.factorize(series * len(dimension.labels.texts) + dimension.labels.index)[0]
        return series


def relabelled(cells: Cells, texts: Sequence[str]) -> Cells:
    """The same rows with these texts in place of their own. Texts that are now equal become one."""
    index, distinct = pd.factorize(np.array(texts, dtype=object))
    return Cells(list(distinct), index[cells.index])


def told_apart(names: Sequence[str], codes: Sequence[str]) -> list[str]:
    """Labels for coded categories. A name that several codes share gets its code before it."""
    uses = Counter(name for name, _ in set(zip(names, codes, strict=True)))
    return [
        f"{code} {name}".strip() if uses[name] > 1 or not name else name
        for name, code in zip(names, codes, strict=True)
    ]


def coded_dimension(name: str, labels: Cells, codes: Cells) -> Dimension:
    """One dimension from a column of labels and a column of their codes."""
    index, pairs = pd.factorize(labels.index.astype(np.int64) * len(codes.texts) + codes.index)
    own_codes = [codes.texts[pair % len(codes.texts)] for pair in pairs]
    texts = told_apart([labels.texts[pair // len(codes.texts)] for pair in pairs], own_codes)
    return Dimension(name, Cells(texts, index), codes=dict(zip(texts, own_codes, strict=True)))


def status_dimension(statuses: Cells) -> Dimension:
    return Dimension("status", statuses, declared_role="status")
