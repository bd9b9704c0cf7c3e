"""Reduce the dimensions that a table has no column for, such as country of birth, to the figure for everyone."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.places import Places
from poboa.inputs.importing.proofs.totals_of_everyone import check_holds_nationals, check_no_part_is_larger
from poboa.inputs.importing.request import Request
from poboa.inputs.importing.vocabulary import fold, means, mention, pattern_of, read_data
from poboa.inputs.problems import Unreadable, quote

_DIVISIONS_OF_PEOPLE = (
    *("nationality_name", "birthplace_name", "marital_name", "breakdown_name", "age_name", "sex_name"),
    *("origin_name", "destination_name", "country_name", "month_name"),
)


def total_of(dimension: Dimension) -> str | None:
    """The one label that counts everyone."""
    totals = [text for text in dimension.texts if dimension.read(text, labels.is_total)]
    if not totals and dimension.total in dimension.texts and not names_a_part(str(dimension.total)):
        return dimension.total
    barest = [text for text in totals if fold(text) == "total"] or totals
    return barest[0] if len(barest) == 1 else None


def names_a_part(label: str) -> bool:
    return bool(mention(label, "foreigners", "foreign", "some_people", "male", "female"))


def _divides_people(dimension: Dimension) -> bool:
    return any(mention(name, *_DIVISIONS_OF_PEOPLE) for name in dimension.names) or any(
        dimension.read(text, names_a_part) for text in dimension.texts
    )


def refuse_chosen_part(dimension: Dimension, choices: Collection[str], request: Request, report: Report) -> None:
    """`--where` must not make some of the people stand for all of them."""
    if len(choices) > 1 and dimension.role == "other":
        raise Unreadable(f"{request.table} has no column for {quote(dimension.name)}. Choose only one label of it.")
    total, others = total_of(dimension), set(dimension.texts) - set(choices)
    if total in choices or any(map(labels.is_plain, choices)) or (dimension.role == "parts" and others <= {total}):
        return
    chosen = f"{examples(sorted(choices))} in {quote(dimension.name)}"
    if others and (total or _divides_people(dimension) or _has_a_sum(dimension)):
        report.doubt("everyone", f"has other people beside {chosen}, and {request.table} would take them for everyone.")
    else:
        report.note(f"{chosen} was taken as everyone, on the word of --where")


def _has_a_sum(dimension: Dimension) -> bool:
    return dimension.adds_up or any(mention(text, "total") for text in dimension.texts)


def reduce_breakdowns(cube: Cube, chosen: Collection[str], places: Places, request: Request, report: Report) -> Cube:
    """`chosen` are the dimensions in which `--where` has left one label."""
    for name in [dimension.name for dimension in cube.playing("other", "parts")]:
        dimension = cube.named(name)
        if dimension.role == "parts":
            cube = _added_up(cube, dimension, "as --role says", report)
        elif name not in chosen:
            cube = _for_everyone(cube, dimension, places, request, report)
        cube = cube.without(name)
    return cube


def _for_everyone(cube: Cube, dimension: Dimension, places: Places, request: Request, report: Report) -> Cube:
    texts = dimension.texts
    if not texts or (len(texts) == 1 and dimension.read(texts[0], labels.is_plain)):
        return cube
    by_residence = next((text for text in texts if means(text, "residence") and not _divides_people(dimension)), None)
    if total := total_of(dimension) or by_residence:
        if request.table != "net_migration" and total == total_of(dimension):
            check_no_part_is_larger(cube, dimension, total, report)
            if request.subject in ("population", "births", "deaths"):  # Migrants may all be born abroad.
                check_holds_nationals(cube, dimension, total, places, report)
        keep = dimension.having([total])
        parts = examples([text for text in texts if text != total])
        report.leave(int((~keep).sum()), f"in parts of {dimension.name}, whose {quote(total)} was kept: {parts}")
        return cube.take(keep)
    if why := _why_it_adds_up(dimension):
        return _added_up(cube, dimension, why, report)
    return _with_no_total(cube, dimension, report)


def _why_it_adds_up(dimension: Dimension) -> str | None:
    """Why the labels together are everyone, if they are."""
    texts = [dimension.english.get(text, text) for text in dimension.texts if not labels.is_not_stated(text)]
    if sorted(str(labels.read_nationality(text)) for text in texts) == [
        str({"nationality": each}) for each in ("foreign", "national")
    ]:
        return "since nationals and foreigners are everyone"
    if any(mention(name, "marital_name") for name in dimension.names):
        statuses = map(pattern_of, read_data("vocabulary.yml")["marital_statuses"])
        is_whole = len(texts) == 4 and all(any(each.search(fold(text)) for text in texts) for each in statuses)
        return "since they are the four marital statuses" if is_whole else None
    if dimension.adds_up and len(texts) > 1 and not any(mention(text, "total") for text in texts):
        return "as the file's ELIMINATION says"
    return None


def _with_no_total(cube: Cube, dimension: Dimension, report: Report) -> Cube:
    texts = dimension.texts
    mend = (
        "Download the table with the total of everyone."
        if _divides_people(dimension)
        else "If it is a sex, an age, a place or a period, or its labels add up to everyone, say so with "
        "--role 'DIMENSION=ROLE'. If one label means everyone, rename it with --map 'DIMENSION:LABEL=Total'."
    )
    message = f"is divided by {quote(dimension.name)} ({examples(texts)}), and no label is known to count everyone."
    largest = [text for text in texts if mention(text, "total")] if len(texts) > 1 else texts
    if len(largest) != 1:
        raise Unreadable(f"{message} {mend}")
    report.doubt("everyone", f"{message} {mend}")
    keep = dimension.having(largest)
    report.leave(int((~keep).sum()), f"in parts of {quote(largest[0])}")
    return cube.take(keep)


def _added_up(cube: Cube, dimension: Dimension, why: str, report: Report) -> Cube:
    """A sum with an unknown part is unknown. A total among the labels is not added to its parts."""
    if (total := total_of(dimension)) and len(dimension.texts) > 1:
        keep = ~dimension.labels.where(total.__eq__)
        report.leave(int((~keep).sum()), f"totals of {dimension.name}, whose parts were added up")
        cube = cube.take(keep)
    series = cube.series_along(dimension.name)
    sums = pd.Series(cube.counts).groupby(series).sum(skipna=False).to_numpy()
    report.note(f"the labels of {dimension.name} were added up, {why}: {examples(cube.named(dimension.name).texts)}")
    is_first = np.zeros(len(series), dtype=bool)
    is_first[np.unique(series, return_index=True)[1]] = True
    report.leave(int((~is_first).sum()), f"added into sums over {dimension.name}")
    return replace(cube.take(is_first), counts=sums[series[is_first]])
