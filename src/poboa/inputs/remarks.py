"""Distinguish a column of remarks, which is ignored, from a misnamed column of the table."""

from collections.abc import Collection

from poboa.inputs import words
from poboa.inputs.contract import Table

_MISSPELT = 0.75
_AGE_WORDS = {"age", "ages", "agegroup", "idade", "idades", "edad", "edades"}
_SEX_WORDS = {"sex", "sexes", "sexo", "sexos", "gender", "xenero", "genero"}
# To pass over one of these would make a part of the people, or of the year, stand for the whole.
_DIVISIONS = {"sex", "age_from", "age_to", "birth_year", "semester", "month", "nationality"}


def objection(header: str, contract: Table, absent: Collection[str]) -> str | None:
    """Why a column that the table does not have cannot be taken for remarks. `absent` are the columns not given."""
    header_words = set(words.fold(header).split("_"))
    if name := _misspelt_column(header, contract, absent):
        return f"Did you mean {name!r}?"
    if header_words & _AGE_WORDS and "age_from" in absent:
        return "Give ages as two columns, age_from and age_to, equal for a single age."
    if header_words & _SEX_WORDS and "sex" in absent:
        return "Did you mean 'sex'?"
    if words.HEADERS.get(words.squeeze(header)) in _DIVISIONS and {"count", "rate", "value"} & set(contract.names):
        return f"Remove it, and give rows that are not divided by it: {contract.name} takes {_listed(contract)}."
    return None


def _misspelt_column(header: str, contract: Table, absent: Collection[str]) -> str | None:
    """Required columns are matched with a lower threshold of similarity than optional ones."""
    if words.fold(header) in _AGE_WORDS:
        return None
    needed = [column.name for column in contract.columns if column.required and column.name in absent]
    spellings = {spelling: name for spelling, name in words.HEADERS.items() if name in absent and len(spelling) > 4}
    spellings |= {name: name for name in absent}
    return spellings.get(words.closest(header, spellings, _MISSPELT) or "") or words.closest(header, needed)


def _listed(contract: Table) -> str:
    return ", ".join(contract.names)
