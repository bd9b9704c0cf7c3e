"""Read a column of numbers, deciding from all of it whether `.` or `,` is the decimal mark."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from poboa.inputs.words import is_blank

_SPACING = " \u00a0\u202f\u2009'\u2019"
_MARKS = ((".", ","), (",", "."))
_PLAIN = re.compile(r"[-+]?[0-9]+")
_FORMS = {
    decimal: re.compile(
        rf"[-+]?(?=\{decimal}?[0-9])"
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{thousands}{_SPACING}])[0-9]{{3}}((?P=group)[0-9]{{3}})*)"
        rf"(\{decimal}[0-9]*)?([eE][-+]?[0-9]+)?"
    )
    for decimal, thousands in _MARKS
}
_MANY = 10


@dataclass(frozen=True)
class Fault:
    """Why a text has no value, worded to follow it: `'x' is not a number`."""

    cause: str


@dataclass(frozen=True)
class Reading:
    """For each text its value, None or a Fault; and what had to be decided, if anything."""

    values: list[Any]
    note: str | None = None


def read_number(text: str, decimal: str) -> float | None:
    """The number that `text` is when `decimal` is the decimal mark, if it is one."""
    text = text.replace("\u2212", "-")
    match = _FORMS[decimal].fullmatch(text)
    if match is None or (
        match["group"] and decimal not in text and "e" in text.lower()
    ):  # `3.300E+03` has no thousands.
        return None
    return float((text.replace(match["group"], "") if match["group"] else text).replace(",", "."))


def read_wholes(texts: Sequence[str]) -> Reading:
    """Years and ages: `2011`, `2011.0` and `2.011` can each be whole in only one way."""

    def read(text: str) -> int | Fault | None:
        if is_blank(text):
            return None
        numbers = [number for mark in ".," if (number := read_number(text, mark)) is not None and number.is_integer()]
        return int(max(numbers)) if numbers else Fault("is not a whole number. Write it in digits alone.")

    return Reading([read(text) for text in texts])


def read_numbers(texts: Sequence[str], *, counts: bool, delimiter: str | None = None, grouped: bool = False) -> Reading:
    """Only `counts` reach the thousands, so only they can be ambiguous. `grouped`: the writer is known to mark them."""
    values: dict[str, Any] = {}
    marked: dict[str, dict[str, float | None]] = {}
    for text in texts:
        if _PLAIN.fullmatch(text):
            values[text] = float(text)
        elif is_blank(text):
            values[text] = None
        else:
            point = read_number(text, ".")
            comma = read_number(text, ",")
            if point == comma:
                values[text] = Fault("is not a number. Write digits alone, with no unit.") if point is None else point
            elif not counts and point is not None and comma is not None:
                values[text] = point if "." in text else comma
            else:
                marked[text] = {".": point, ",": comma}
    bare = [abs(value) for text, value in values.items() if _PLAIN.fullmatch(text)]
    decided, note = _decide(marked, bare, delimiter, grouped)
    values |= decided
    return Reading([values[text] for text in texts], note)


def _decide(
    marked: dict[str, dict[str, float | None]], bare: list[float], delimiter: str | None, grouped: bool
) -> tuple[dict[str, Any], str | None]:
    """Read the texts that depend on the decimal mark. A proof is a text that only one mark makes a number of."""
    proofs = {mark: [text for text, ways in marked.items() if ways[other] is None] for mark, other in _MARKS}
    doubtful = [text for text, ways in marked.items() if None not in ways.values()]
    if any(proofs.values()):
        mark = max(proofs, key=lambda mark: len(proofs[mark]))
        fault = Fault(f"does not use the marks as {proofs[mark][0]!r} does. Write the whole column in one way.")
        values: dict[str, Any] = {text: fault if ways[mark] is None else ways[mark] for text, ways in marked.items()}
        decimals = [text for text in doubtful if mark in text]
        if grouped or _keep_their_zeros(decimals, bare):  # One stray decimal must not divide a column by 1000.
            values |= dict.fromkeys(decimals, fault)
    elif grouped or _are_thousands(doubtful, bare, delimiter):
        values = {text: ways["," if "." in text else "."] for text, ways in marked.items()}
    else:
        return {text: _ambiguous(text) for text in doubtful}, None
    large = next((text for text in doubtful if isinstance(values[text], float) and abs(values[text]) >= 1000), None)
    return values, large and f"{large!r} was read as {values[large]:.0f}, going by the whole column."


def _keep_their_zeros(doubtful: list[str], bare: list[float]) -> bool:
    """A program that writes `42` for 42.000 would not write `13.350` for 13.35."""
    return bool(bare) and max(bare) < 1000 and any(text.endswith("0") for text in doubtful)


def _are_thousands(doubtful: list[str], bare: list[float], delimiter: str | None) -> bool:
    """Whether `1.514` is a count in the thousands, in a column where nothing else has a mark.

    The other counts must be whole and stop at 999. Then one more sign is enough: a final zero, too many
    three-digit endings for chance, or a separator of cells that goes with the other decimal mark.
    """
    marks = {text[-4] for text in doubtful}
    if len(marks) > 1 or not bare or max(bare) >= 1000:
        return False
    local = (delimiter, *marks) in {(";", "."), (",", ",")}
    return local or len(doubtful) >= _MANY or _keep_their_zeros(doubtful, bare)


def _ambiguous(text: str) -> Fault:
    whole = re.sub("[.,]", "", text)
    return Fault(f"may be thousands or decimals, and the column does not tell. Write {whole} or {text}0.")


def format_number(number: float) -> str:
    """The shortest text that gives the number back and cannot be taken for thousands."""
    text = str(int(number)) if float(number).is_integer() else repr(float(number))
    return text + "0" if re.search(r"\.\d{3}$", text) else text
