"""Match the codes in a column to those that the folder defines, even if a spreadsheet dropped leading zeros."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from poboa.inputs import words
from poboa.inputs.numbers import Fault, Reading


def _digits(text: str) -> str | None:
    """A code as a spreadsheet would store it if it were a number: `01` and `1.0` are both `1`."""
    match = re.fullmatch(r"0*([0-9]+?)(\.0)?", text)
    return match[1] if match else None


def restore_zeros(defined: Sequence[str], used: Iterable[str]) -> Reading:
    """Give the codes that a table defines the leading zeros with which other tables write them."""
    fuller = defaultdict(set)
    for text in set(used) - set(defined):
        if text.startswith("0") and text.isdigit():
            fuller[_digits(text)].add(text)
    values = [min(fuller[text]) if len(fuller.get(text, ())) == 1 else text or None for text in defined]
    changed = [(text, value) for text, value in zip(defined, values, strict=True) if text and text != value]
    return Reading(values, _restored(changed))


def _restored(changed: Sequence[tuple[str, object]]) -> str | None:
    if not changed:
        return None
    return f"{len(changed)} code(s) had been saved as numbers: {changed[0][0]!r} was read as {changed[0][1]!r}."


class Codes:
    """The codes valid in a column, each with its name; `what` says what they are, for messages."""

    def __init__(self, names: Mapping[str, str], what: str, *, ends: bool = False) -> None:
        self._names = names
        self._what = what
        self._ends = words.ENDS if ends else {}
        self._by_digits = defaultdict(list)
        for code in names:
            self._by_digits[_digits(code)].append(code)
        self._by_digits.pop(None, None)

    @cached_property
    def _by_words(self) -> dict[str, list[str]]:
        """Each code by its spelling and by its name, for suggestions after a typing error."""
        found = defaultdict(list)
        for code, name in self._names.items():
            for key in {words.fold(code), words.fold(name)}:
                found[key].append(code)
        return found

    def read(self, texts: Sequence[str]) -> Reading:
        lost_zeros = any(text not in self._names and self._alike(text) for text in texts)
        kept_zeros = any(text.startswith("0") and len(text) > 1 for text in texts)
        values = [self._read(text, lost_zeros and not kept_zeros) for text in texts]
        changed = [
            (text, value)
            for text, value in zip(texts, values, strict=True)
            if isinstance(value, str) and value != text and _digits(text)
        ]
        return Reading(values, _restored(changed))

    def _alike(self, text: str) -> list[str]:
        return self._by_digits.get(_digits(text), [])

    def _read(self, text: str, stripped: bool) -> str | Fault | None:
        alike = self._alike(text)
        if len(alike) > 1 and (stripped or text not in self._names):
            return Fault(f"may be {' or '.join(alike)}, as the column has lost its zeros. Save the codes as text.")
        if text in self._names:
            return text
        if alike:
            return alike[0]
        if words.is_blank(text):
            return None
        return self._ends.get(words.squeeze(text)) or Fault(f"is not {self._what}. {self._mend(text)}")

    def _mend(self, text: str) -> str:
        first_word = text.split()[0]
        meant = [first_word] if first_word in self._names else self._by_words.get(words.fold(text), [])
        if meant:
            return f"Did you mean {' or '.join(map(repr, meant[:4]))}?"
        if self._ends and not text.isdigit() and (end := words.closest(text, set(self._ends.values()))):
            return f"Did you mean {end!r}?"
        return "Correct it, add it to areas, or list it in area_changes if it has merged."
