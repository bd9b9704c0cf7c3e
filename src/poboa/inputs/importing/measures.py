"""Choose, among a table's measures, units and scenarios, the one that is the count to import."""

from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube, Dimension
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.proofs.titles import WORDS_FOR, some_people, subjects_in, wrong_subject, wrong_units
from poboa.inputs.importing.request import MEASURES, Request
from poboa.inputs.importing.vocabulary import mention
from poboa.inputs.problems import Unreadable, quote


def by_control_measure(cube: Cube, report: Report) -> dict[str, Cube]:
    """The figures of each measure that controls take, as the table's labels or its title name them."""
    for dimension in cube.playing("measure"):
        named = {text: _measure_in(dimension.english.get(text, text)) for text in dimension.texts}
        if found := [measure for measure in MEASURES if measure in named.values()]:
            parts = {each: dimension.having(text for text in named if named[text] == each) for each in found}
            others = [text for text in named if not named[text]]
            report.leave(int((~np.any(list(parts.values()), axis=0)).sum()), f"of other measures: {examples(others)}")
            return {measure: cube.take(rows) for measure, rows in parts.items()}
    return {_measure_in(f"{cube.title}. {cube.units}") or _measure_by_dimensions(cube, report): cube}


def _measure_in(text: str) -> str | None:
    found = [measure for measure in MEASURES if subjects_in(text) == WORDS_FOR[measure]]
    return found[0] if found and not any(wrong_units(text)) else None


def _measure_by_dimensions(cube: Cube, report: Report) -> str:
    """Only births have a mother's age, and only a population is dated on a day. Failing both, its size must tell."""
    if any(mention(name, "mother") for dimension in cube.playing("age") for name in dimension.names):
        return "births"
    periods = [labels.read_period(text) or {} for dimension in cube.playing("period") for text in dimension.texts]
    report.measure_is_assumed = not any("date" in period for period in periods) and not subjects_in(cube.title)
    return "population"


def choose_measures(cube: Cube, chosen: Collection[str], request: Request, report: Report) -> Cube:
    """The cube without its dimensions of measures, whose chosen labels now say what it holds."""
    for name in [dimension.name for dimension in cube.playing("measure")]:
        dimension = cube.named(name)
        if not dimension.texts:
            continue
        label = dimension.texts[0] if len(dimension.texts) == 1 else _best_label(dimension, request)
        keep = dimension.having([label])
        others = examples([text for text in dimension.texts if text != label])
        report.leave(int((~keep).sum()), f"of other measures than {quote(label)}: {others}")
        if _is_scenario(dimension) and request.table != "controls" and not mention(label, "observed"):
            report.doubt("subject", f"is a projection, by its {quote(name)}. Import it with --as controls.")
        if name not in chosen and name not in request.roles:
            _check_is_understood(dimension, label, report)
        cube = _described_by(cube.take(keep), dimension, label)
    return replace(cube, dimensions=[dimension for dimension in cube.dimensions if dimension.role != "measure"])


def _wording(dimension: Dimension, label: str) -> str:
    return ". ".join(filter(None, [label.replace("_", " "), dimension.english.get(label)]))


def _described_by(cube: Cube, dimension: Dimension, label: str) -> Cube:
    if _is_scenario(dimension) and not mention(label, "rates"):
        return cube
    return replace(
        cube,
        measure=". ".join(filter(None, [cube.measure, _wording(dimension, label)])),
        units=dimension.units.get(label) or cube.units,
        reference_day=dimension.reference_days.get(label) or cube.reference_day,
    )


def _is_scenario(dimension: Dimension) -> bool:
    return any(mention(name, "scenario_name") for name in dimension.names)


def _check_is_understood(dimension: Dimension, label: str, report: Report) -> None:
    """A format's own variable of contents is judged as a title is. Any other label must be known."""
    wording = _wording(dimension, label)
    is_known = dimension.read(label, labels.is_plain) or subjects_in(wording) or any(wrong_units(wording))
    says_how = mention(wording, "age_completed", "age_reached", "projection")
    if not (is_known or says_how or dimension.declared_role or _is_scenario(dimension)):
        report.doubt("subject", f"holds {quote(label)} in {quote(dimension.name)}, which is not known to be everyone.")


def _best_label(dimension: Dimension, request: Request) -> str:
    wordings = {text: _wording(dimension, text) for text in dimension.texts}
    fitting = [text for text in wordings if _may_fit(wordings[text], dimension.units.get(text, ""), request)]
    scenario = "central_scenario" if request.table == "controls" else "observed"
    preferences: list[Callable[[str], object]] = [
        lambda text: subjects_in(wordings[text]),
        lambda text: dimension.read(text, labels.is_plain),
        lambda text: mention(wordings[text], "total"),
        lambda text: labels.read_day(wordings[text]) == (1, 1),
        lambda text: mention(wordings[text], "age_completed"),
        lambda text: _is_scenario(dimension) and mention(wordings[text], scenario),
    ]
    best, is_preferred = fitting, False
    for prefers in preferences:
        if preferred := list(filter(prefers, best)):
            best, is_preferred = preferred, True
    if len(best) == 1 and (is_preferred or dimension.declared_role):
        return best[0]
    if _is_scenario(dimension) and request.table != "controls":
        raise Unreadable(f"is a projection, by its {quote(dimension.name)}. Import it with --as controls.")
    what = f"{quote(dimension.name)} ({examples(best or dimension.texts, 8)})"
    if not best:
        raise Unreadable(f"has no count of {request.subject.replace('_', ' ')} for everyone in {what}.")
    raise Unreadable(
        f"has several measures in {what}. If one of them is the count to import, "
        "choose it with --where 'DIMENSION=LABEL'."
    )


def _may_fit(wording: str, unit: str, request: Request) -> bool:
    """For moves, `--origin` alone asks for arrivals, and `--destination` alone for departures."""
    subject = request.subject
    if subject == "migration" and bool(request.origin) != bool(request.destination):
        subject = "immigration" if request.origin else "emigration"
    objections = (
        wrong_subject(wording, subject),
        wrong_units(f"{wording}. {unit}"),
        some_people(wording, subject, set()),
    )
    return not any(map(any, objections))
