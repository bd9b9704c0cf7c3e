"""Errors and notes on the input, collected so that all are reported at once."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from poboa.errors import PoboaError

HELD_PER_KIND = 200
SHOWN_PER_KIND = 5


@dataclass(frozen=True)
class Problem:
    """One remark on a file. `line` is the row as an editor or a spreadsheet numbers it."""

    file: str
    line: int | None
    message: str
    kind: str = ""

    def __str__(self) -> str:
        return f"{self.file}{'' if self.line is None else f', row {self.line}'}: {self.message}"


class InputError(PoboaError):
    """The input breaks the contract. `total` counts the problems, and `problems` holds the first of each kind."""

    def __init__(self, problems: Sequence[Problem], unlisted: Counter[tuple[str, str]] | None = None) -> None:
        self.problems = list(problems)
        self.unlisted = unlisted or Counter()
        self.total = len(self.problems) + self.unlisted.total()
        super().__init__(self.problems, self.unlisted)

    def __str__(self) -> str:
        kinds: dict[tuple[str, str], list[Problem]] = {}
        for problem in self.problems:
            kinds.setdefault((problem.file, problem.kind or problem.message), []).append(problem)
        lines = [f"the input has {self.total:,} problem{'s' * (self.total != 1)}:"]
        for key, alike in kinds.items():
            lines += [f"  {problem}" for problem in alike[:SHOWN_PER_KIND]]
            if more := len(alike[SHOWN_PER_KIND:]) + self.unlisted[key]:
                lines.append(f"  {key[0]}: and {more:,} more of this kind")
        return "\n".join(lines)


class Unreadable(PoboaError):
    """A file cannot be read any further. `Log.reading` turns this into a problem of that file."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = line


@dataclass
class Log:
    """The errors and notes of one reading."""

    errors: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    unlisted: Counter[tuple[str, str]] = field(default_factory=Counter)

    def error(self, file: str, line: int | None, message: str, kind: str = "") -> None:
        self.errors.append(Problem(file, line, message, kind))

    def note(self, file: str, line: int | None, message: str) -> None:
        self.notes.append(Problem(file, line, message))

    def flag(
        self, file: str, kind: str, lines: Sequence[int | None] | np.ndarray, describe: Callable[[int], str]
    ) -> None:
        """Record one error for each of `lines`; `describe` takes a position in `lines`."""
        for position, line in enumerate(lines[:HELD_PER_KIND]):
            self.error(file, None if line is None else int(line), describe(position), kind)
        self.unlisted[file, kind] += max(len(lines) - HELD_PER_KIND, 0)

    @contextmanager
    def reading(self, file: str) -> Iterator[None]:
        """Record a file that cannot be read, and go on to the next."""
        try:
            yield
        except Unreadable as failure:
            self.error(file, failure.line, str(failure))

    def raise_errors(self) -> None:
        if self.errors:
            raise InputError(sorted(self.errors, key=lambda problem: problem.file), self.unlisted)


def quote(value: object) -> str:
    """A value as a message shows it: in quotes, on one line and not too long."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")
