"""Prove that a table's title, measure and units speak of a count of everyone, and of the right thing."""

import re
from collections.abc import Iterator

from poboa.inputs.importing import labels
from poboa.inputs.importing.data_cube import Cube
from poboa.inputs.importing.file_report import Report
from poboa.inputs.importing.vocabulary import fold, mention, pattern, without
from poboa.inputs.problems import quote

Objection = tuple[str, str]  # The check that fails, and why.

_MOVES = {"migration", "arrivals", "departures"}
WORDS_FOR = {
    "population": {"population"},
    "births": {"births"},
    "deaths": {"deaths"},
    "migration": _MOVES,
    "net_migration": {"net_migration"},
    "immigration": {"arrivals"},
    "emigration": {"departures"},
}
_SOME_AGES = re.compile(
    r"(?<![0-9.,])[0-9]{1,2} ?(\+|(años |anos |years )?(y|e|o|ou|and|or) (m[aá]i?s|over|more|older)\b)"
    r"|\b(aged|under|over|menores de|mayores de|maiores de) ([0-9]{1,2}|un|one)\b(?![.,]?[0-9])"
    r"|(?<![0-9.,])[0-9]{1,2} ?(-|a|to) ?[0-9]{1,2} (años|anos|years|år)",
    re.IGNORECASE,
)


def heads(text: str) -> str:
    """Each sentence up to the list of its dimensions: `Defunciones` of `Defunciones por sexo y edad`."""
    sentences = re.split(r"(?<![0-9])\.\s|\n", text)
    return ". ".join(map(_before_dimensions, sentences))


def _before_dimensions(sentence: str) -> str:
    for word in re.finditer(r"\w+", sentence):
        if word.start() and pattern("by", "by_elsewhere").fullmatch(fold(word[0])):
            return sentence[: word.start()]
    return sentence


def subjects_in(text: str) -> set[str]:
    """What a title or a label says is counted. Any table may mention the population, so that comes last."""
    rest, found = without(heads(text), "survey"), set()
    for subject in ("other_subject", "net_migration", "arrivals", "departures", "migration", "births", "deaths"):
        if mention(rest, subject):
            found.add(subject)
            rest = without(rest, subject)
    if found & {"net_migration", "arrivals", "departures"}:
        found.discard("migration")
    return found or ({"population"} if mention(rest, "population") else set())


def wrong_subject(text: str, subject: str) -> Iterator[Objection]:
    found = subjects_in(text)
    is_open = subject in ("immigration", "emigration") and "migration" in found
    if found and not found & WORDS_FOR[subject] and not is_open:
        about = min(found).replace("other_subject", "something else").replace("_", " ")
        yield "subject", f"is about {about} ({quote(text.strip('. '))}), not {subject.replace('_', ' ')}."


def wrong_units(text: str) -> Iterator[Objection]:
    word = mention(text, "rates", "multiples") or mention(heads(text), "averages") or "".join(re.findall("[%‰]", text))
    if word:
        yield "units", f"holds {quote(word)}, by its title or units. Only counts of people can be imported."


def some_people(text: str, subject: str, roles: set[str]) -> Iterator[Objection]:
    """`roles` are those of the table's dimensions, with `origin_of_people` for nationality or place of birth."""
    head = heads(text)
    scope = without(head if "origin_of_people" in roles else text, "survey")
    foreigners, nationals = mention(scope, "foreigners"), mention(scope, "nationals")
    only_nationals = mention(without(head, "survey"), "nationals")
    sexes = [word for sex in ("male", "female") if (word := mention(head, sex))]
    is_of_mothers = subject == "births" and not mention(head, "male")
    is_of_moves = subject not in ("population", "births", "deaths")
    ages = _SOME_AGES.search(head)
    words = (
        mention(head, "some_people"),
        "" if "nationals" in roles or (foreigners and nationals) else foreigners or only_nationals,
        "" if is_of_moves or "nationals" in roles else mention(head, "immigrant_stock"),
        sexes[0] if len(sexes) == 1 and "sex" not in roles and not is_of_mothers else "",
        ages[0] if ages and subject != "births" else "",
    )
    for word in filter(None, words):
        yield "everyone", f"counts only some people, by the words {quote(word)} in {quote(text.strip('. '))}."


def _unknown_subject(cube: Cube) -> Iterator[Objection]:
    """A title in English, Spanish or Galician that names nothing that is counted here."""
    wording = f"{cube.title}. {cube.measure}. {cube.units}"
    says_people = labels.is_plain(heads(cube.title))
    is_in_our_words = mention(cube.title, "by") and not mention(cube.title, "by_elsewhere")
    if is_in_our_words and not (subjects_in(wording) or says_people or mention(cube.title, "projection")):
        yield "subject", f"has a title that does not say that it counts everyone or their events: {quote(cube.title)}."


def roles_for_titles(cube: Cube) -> set[str]:
    roles = {dimension.role for dimension in cube.dimensions}
    for dimension in cube.dimensions:
        if any(mention(name, "nationality_name", "birthplace_name") for name in dimension.names):
            roles.add("origin_of_people")
        if any(labels.read_nationality(text) == {"nationality": "national"} for text in dimension.texts[:300]):
            roles |= {"nationals"} if dimension.role in ("nationality", "other") else set()
    return roles


def check_title(cube: Cube, subject: str, table: str, has_several_measures: bool, report: Report) -> None:
    """The title of a table of several measures speaks of them all, so there the chosen measure is judged alone."""
    is_general = has_several_measures or cube.publisher == "Eurostat"
    about = cube.measure if is_general and subjects_in(cube.measure) else f"{cube.title}. {cube.measure}"
    roles = roles_for_titles(cube)
    objections = [
        *wrong_subject(cube.measure if subjects_in(cube.measure) else about, subject),
        *wrong_subject(cube.units if subjects_in(cube.units) - {"population"} else "", subject),
        *wrong_units(f"{cube.measure if has_several_measures else about}. {cube.units}"),
        *some_people(cube.title, subject, roles),
        *some_people(f"{cube.measure}. {cube.units}", subject, roles),
        *_unknown_subject(cube),
    ]
    if has_several_measures and (word := mention(cube.title, "multiples")):
        objections += wrong_units(word)
    if table != "controls" and (word := mention(f"{heads(cube.title)}. {cube.measure}", "projection")):
        objections.append(("subject", f"is a projection, by the word {quote(word)}. Import it with --as controls."))
    for check, message in objections:
        report.doubt(check, message)
    if mention(cube.title, "provisional"):
        report.note("the title calls some figures provisional: choose them with --where, and give --status provisional")
    report.says_counts = not objections and bool(subjects_in(about) or mention(f"{cube.measure} {cube.units}", "plain"))
    if report.says_counts:
        wording = ". ".join(part.strip(". ") for part in (cube.title, cube.measure, cube.units) if part.strip(". "))
        report.proofs.append(f"nothing in its title or units speaks against a count of everyone: {quote(wording)}")
