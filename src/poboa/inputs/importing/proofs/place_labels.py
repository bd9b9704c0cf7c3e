"""Prove that the file's places are the folder's: its codes mean the same, and no area is lost to a spelling."""

import difflib
from collections import Counter

from poboa.inputs.importing.data_cube import Dimension
from poboa.inputs.importing.file_report import Report, examples
from poboa.inputs.importing.place_names import name_key
from poboa.inputs.importing.places import Match, Places
from poboa.inputs.problems import quote

_SEVERAL = 3
_FEW_MISSING = 50
_NEARLY_THE_SAME = 0.85


def check_names_agree(dimension: Dimension, matches: list[Match], places: Places, report: Report) -> None:
    """One name may have changed. But a name that is another area's, or most names, show other codes."""
    coded = [
        (label, code)
        for text, code in zip(dimension.labels.texts, matches, strict=True)
        if (label := places.parse(text, dimension.codes.get(text, ""))).code == code and label.name
    ]
    differing = [(label, str(code)) for label, code in coded if not places.agrees(label.name, str(code))]
    if not differing:
        return
    pairs = examples([f"{label.code} {label.name} = {places.names[code]}" for label, code in differing])
    is_anothers = any(places.namesakes(label.name, code) for label, code in differing)
    if is_anothers or (len(differing) >= _SEVERAL and 2 * len(differing) > len(coded)):
        report.doubt(
            "places",
            f"seems to number its places otherwise than the folder does: {pairs}. "
            "Give each label its code with --map 'LABEL=CODE', or drop it with --map 'LABEL='.",
        )
    else:
        report.note(f"matched by code, though the names differ: {pairs}")


def check_none_is_missed(dimension: Dimension, matches: list[Match], places: Places, report: Report) -> None:
    """Where the file has most of a level's areas, look for the rest among the labels that were left."""
    found = {places.today(code) for code in matches if isinstance(code, str)}
    left = {
        name_key(label.name): text
        for text, code in zip(dimension.labels.texts, matches, strict=True)
        if code is None and (label := places.parse(text)).name and not label.code
    }
    for level, size in Counter(places.levels[code] for code in found if code in places.depths).items():
        missing = [code for code in places.depths if places.levels[code] == level and code not in found]
        if not missing or len(missing) > min(size, _FEW_MISSING):
            continue
        for code in missing:
            for key in difflib.get_close_matches(name_key(places.names[code]), left, 1, _NEARLY_THE_SAME):
                report.doubt(
                    "places",
                    f"has no figure for {places.title(code)}, but has {quote(left[key])}. If they are one place, say "
                    "so with --map 'LABEL=CODE'. If not, drop the label with --map 'LABEL='.",
                )
        report.note(f"{dimension.name} lacks, of the level {level}: {examples(list(map(places.title, missing)))}")
