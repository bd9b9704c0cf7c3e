"""Read the columns that hold one of a few words."""

import re
from collections.abc import Sequence

from poboa.inputs import words
from poboa.inputs.numbers import Fault, Reading

_LETTERS = {"male": "M", "female": "F", "both": None}


def read_sexes(texts: Sequence[str], header: str) -> Reading:
    """`M` is male beside `F`, and muller or mujer beside `H` or `V`."""
    keys = [re.sub(r"[.,]0+$", "", text) if text[:1].isdigit() else words.squeeze(text) for text in texts]
    meanings: dict[str, str | Fault | None] = {key: _LETTERS[sex] for key, sex in words.SEXES.items()}
    meanings["m"] = _meaning_of_m(set(keys), header)
    unknown = Fault("is not a sex. Write M or F, or leave it blank for both.")
    values = [
        None if words.is_blank(text) else meanings.get(key, unknown) for text, key in zip(texts, keys, strict=True)
    ]
    is_female = "m" in keys and meanings["m"] == "F"
    return Reading(values, "'M' was read as female, since the column's men are H or V." if is_female else None)


def _meaning_of_m(keys: set[str], header: str) -> str | Fault:
    men = {key for key in keys if words.SEXES.get(key) == "male"}
    women = {key for key in keys if words.SEXES.get(key) == "female"}
    if men & {"h", "v"} and not women:
        return "F"
    if not men - {"male", "males", "man", "men"} and (women or words.fold(header) != "sexo"):
        return "M"
    return Fault("may be male or muller/mujer, and the column does not tell. Write Male and Female in full.")


def read_choices(texts: Sequence[str], choices: Sequence[str]) -> Reading:
    known = {key: name for key, name in words.VALUES.items() if name in choices}
    known |= {words.squeeze(name): name for name in choices}

    def read(text: str) -> str | Fault | None:
        key = words.squeeze(text)
        if words.is_blank(text) or (key == "total" and "foreign" in choices):
            return None
        return known.get(key) or Fault(f"is not known. {words.did_you_mean(text, choices)}")

    return Reading([read(text) for text in texts])
