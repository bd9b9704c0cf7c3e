"""The areas, their groups and their changes: one tree, and the codes that other tables may use."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from poboa.inputs import limits
from poboa.inputs.codes import Codes, restore_zeros
from poboa.inputs.contract import RESERVED_ENDS
from poboa.inputs.layout import TextTable
from poboa.inputs.parsing import CodeReaders, Rows, parse_table
from poboa.inputs.problems import Log, quote

SHARE_ROUNDING = 0.011  # by which the shares of one area may miss 1, as three of 0.33 do


@dataclass(frozen=True)
class Geography:
    """`successors` takes each retired code to today's area; that of a split, to one of them.

    `complete` is false if a table could not be read.
    """

    tables: dict[str, Rows]
    areas: dict[str, str]
    groups: dict[str, str]
    successors: dict[str, str]
    depths: dict[str, int]
    complete: bool

    @property
    def split_codes(self) -> set[str]:
        """The old codes that have several new ones."""
        if "area_changes" not in self.tables:
            return set()
        old_codes = self.tables["area_changes"].frame["old_code"]
        return set(old_codes[old_codes.duplicated()].dropna())

    def code_readers(self, table: str) -> CodeReaders:
        """If part of the geography could not be read, codes are not checked."""
        if not self.complete:
            return {}
        areas = self.areas | dict.fromkeys(self.successors, "")
        if table == "assumptions":
            areas = {code: name for code, name in areas.items() if code in self.areas or code not in self.split_codes}
            return {"area_code": Codes(areas, "an area (assumptions take no groups)").read}
        if table == "migration":
            ends = Codes(areas | self.groups, f"an area, a group or one of {', '.join(RESERVED_ENDS)}", ends=True)
            return {"origin": ends.read, "destination": ends.read}
        return {"area_code": Codes(areas | self.groups, "an area or a group").read}


def read_geography(texts: Mapping[str, TextTable | None], log: Log) -> Geography:
    """`texts` has every table of the folder, or None where one could not be read."""
    areas_text, groups_text, changes_text = texts["areas"], texts["area_groups"], texts["area_changes"]
    if areas_text is not None and len(areas_text.lines) > limits.AREAS:
        log.error(areas_text.file, None, f"has {len(areas_text.lines):,} areas, over the limit of {limits.AREAS:,}.")
        areas_text = None
    if areas_text is None:
        return Geography({}, {}, {}, {}, {}, complete=False)
    defined = set(_written(texts, ["areas"], ["area_code"]))
    defined |= set(_written(texts, ["area_groups", "area_changes"], ["group_code", "old_code"]))
    used = set(_written(texts, texts, ["area_code", "parent_code", "new_code", "origin", "destination"])) - defined
    define = partial(restore_zeros, used=used)
    own = dict.fromkeys(filter(None, define(_written(texts, ["areas"], ["area_code"])).values), "")
    tables = {"areas": parse_table(areas_text, {"area_code": define, "parent_code": Codes(own, "an area").read}, log)}
    names = _names(tables["areas"], "area_code")
    depths = _check_tree(tables["areas"])
    successors: dict[str, str] = {}
    groups: dict[str, str] = {}
    if changes_text is not None:
        old = dict.fromkeys(filter(None, define(_written(texts, ["area_changes"], ["old_code"])).values), "")
        readers: CodeReaders = {"old_code": define, "new_code": Codes(old | names, "an area").read}
        tables["area_changes"] = _with_kept_shares(parse_table(changes_text, readers, log), names)
        successors = _check_changes(tables["area_changes"], names)
        _check_splits(tables["area_changes"], successors, depths)
    if groups_text is not None:
        members = Codes(dict.fromkeys(successors, "") | names, "an area")
        tables["area_groups"] = parse_table(groups_text, {"group_code": define, "area_code": members.read}, log)
        groups = _names(tables["area_groups"], "group_code")
        _check_groups(tables["area_groups"], tables["areas"].frame, successors)
    return Geography(tables, names, groups, successors, depths, complete=len(tables) == 3 and bool(names))


def _written(texts: Mapping[str, TextTable | None], tables: Iterable[str], columns: list[str]) -> list[str]:
    found = [text for name in tables if (text := texts[name]) is not None]
    return [code for text in found for name in columns if name in text.columns for code in text.columns[name].texts]


def _names(rows: Rows, code: str) -> dict[str, str]:
    frame = rows.frame.dropna(subset=code)
    return dict(zip(frame[code].tolist(), frame["name"].fillna("").tolist(), strict=True))


def _flag_reserved(rows: Rows, code: str) -> None:
    rows.flag(
        "reserved code",
        rows.frame[code].isin(RESERVED_ENDS),
        lambda row: f"{code} {quote(row[code])} is reserved for an end of a move. Choose another code.",
    )


def _check_tree(rows: Rows) -> dict[str, int]:
    """Each area's depth under the root; empty if the areas are not one tree."""
    frame = rows.frame
    _flag_reserved(rows, "area_code")
    if frame.empty:
        rows.log.error(rows.file, None, "has no areas. Add at least the root, with a blank parent_code.")
    if frame.empty or any(error.file == rows.file and "code" in error.kind for error in rows.log.errors):
        return {}
    roots = frame["area_code"][frame["parent_code"].isna()]
    if roots.empty:
        rows.log.error(rows.file, None, "has no root. Leave the parent_code of the top area blank.")
        return {}
    rows.flag(
        "second root",
        frame["parent_code"].isna() & (frame["area_code"] != roots.iloc[0]),
        lambda row: (
            f"{quote(row.area_code)} has no parent, and nor has {quote(roots.iloc[0])}. "
            "There must be one root: give it a parent, or add an area above both."
        ),
    )
    depths = _depths(frame, roots)
    rows.flag(
        "cycle",
        ~frame["area_code"].isin(depths),
        lambda row: (
            f"the parents of {quote(row.area_code)} go round in a circle, or through more than the limit of "
            f"{limits.LEVELS} levels. Correct a parent_code."
        ),
    )
    if len(roots) > 1 or not frame["area_code"].isin(depths).all():
        return {}
    _check_levels(rows, frame["area_code"].map(depths))
    return depths


def _depths(areas: pd.DataFrame, roots: "pd.Series[str]") -> dict[str, int]:
    """Of the areas that can be reached from the roots."""
    depths: dict[str, int] = {}
    generation = roots
    for depth in range(limits.LEVELS):
        if generation.empty:
            break
        depths |= dict.fromkeys(generation.tolist(), depth)
        generation = areas["area_code"][areas["parent_code"].isin(generation) & ~areas["area_code"].isin(depths)]
    return depths


def _check_levels(rows: Rows, depth: "pd.Series[int]") -> None:
    level = rows.frame["level"]
    usual = level.dropna().groupby(depth).agg(lambda names: names.value_counts().index[0])
    odd = level.notna() & (level != depth.map(usual))
    rows.flag(
        "level",
        odd,
        lambda row: (
            f"{quote(row.area_code)} has level {quote(row.level)}, but other areas as far from the root are "
            f"{quote(usual[depth[row.name]])}. Correct its level or its parent_code."
        ),
    )
    rows.flag(
        "level at two depths",
        ~odd & depth.isin(usual.index[usual.duplicated()]),
        lambda row: (
            f"{quote(row.area_code)} has level {quote(row.level)}, which also names a level above it. "
            "Give each depth of the tree its own name."
        ),
    )


def _with_kept_shares(rows: Rows, areas: dict[str, str]) -> Rows:
    """An area that lives on keeps what its given shares leave. That becomes a row with its code as old and new."""
    frame = rows.frame
    change = frame.groupby(["old_code", "date"], dropna=False).ngroup()
    total = frame["share"].groupby(change).transform("sum")
    are_all_given = frame["share"].notna().groupby(change).transform("all")
    lives_on = frame["old_code"].isin(areas) | (frame["date"] < frame.groupby("old_code")["date"].transform("max"))
    has_own_row = (frame["old_code"] == frame["new_code"]).groupby(change).transform("any")
    is_first = ~change.duplicated() & rows.sound
    keeps_rest = is_first & are_all_given & (total < 1) & lives_on & ~has_own_row
    rows.flag(
        "shares",
        is_first & ~keeps_rest & ((total > 1 + SHARE_ROUNDING) | are_all_given & (total < 1 - SHARE_ROUNDING)),
        lambda row: f"the shares of {quote(row.old_code)} on this date sum to {total[row.name]:g}. Make them sum to 1.",
    )
    kept = frame[keeps_rest].assign(new_code=frame["old_code"], share=1 - total) if keeps_rest.any() else None
    frame = pd.concat([frame, kept], ignore_index=True)
    return replace(rows, frame=frame, sound=np.append(rows.sound, np.ones(len(frame) - len(rows.sound), dtype=bool)))


def _check_changes(rows: Rows, areas: dict[str, str]) -> dict[str, str]:
    """Follow each old code through its mergers to an area of today."""
    frame = rows.frame
    _flag_reserved(rows, "old_code")
    lives_on = frame["old_code"].isin(frame["old_code"][frame["old_code"] == frame["new_code"]])
    rows.flag(
        "old code in use",
        frame["old_code"].isin(areas) & ~lives_on,
        lambda row: (
            f"old_code {quote(row.old_code)} is still in areas. Remove it there, or remove this row. "
            "If it gave up only a part, give that share, or add a row with its code as both old and new."
        ),
    )
    gone = frame[frame["old_code"].notna() & ~frame["old_code"].isin(areas)]
    gone = gone[(gone["old_code"] != gone["new_code"]) | ~gone["old_code"].duplicated(keep=False)]
    successors = dict(zip(gone["old_code"].tolist(), gone["new_code"].fillna("").tolist(), strict=True))
    for _ in range(len(successors).bit_length()):  # Each pass doubles the length of chain followed.
        successors = {old: successors.get(new, new) for old, new in successors.items()}
    rows.flag(
        "cycle",
        frame["old_code"].isin([old for old, new in successors.items() if new in successors]),
        lambda row: f"the mergers from {quote(row.old_code)} go round in a circle. End them at a code in areas.",
    )
    return successors


def _check_splits(rows: Rows, successors: dict[str, str], depths: dict[str, int]) -> None:
    frame = rows.frame
    depth = frame["new_code"].map(depths | {old: depths[new] for old, new in successors.items() if new in depths})
    rows.flag(
        "split across levels",
        depth.notna() & (depth != depth.groupby(frame["old_code"]).transform("first")),
        lambda row: f"{quote(row.old_code)} is split into areas of different levels. Its parts must be of one level.",
    )
    is_alone = ~frame.duplicated(["old_code", "date"], keep=False)
    rows.flag(
        "split on several dates",
        is_alone & (frame["date"] < frame.groupby("old_code")["date"].transform("max")),
        lambda row: (
            f"{quote(row.old_code)} changes again later, so it must be among its own new codes on this date. "
            "Give all the parts of one split the same date."
        ),
    )


def _check_groups(rows: Rows, areas: pd.DataFrame, successors: dict[str, str]) -> None:
    frame = rows.frame
    _flag_reserved(rows, "group_code")
    rows.flag(
        "group code in use",
        frame["group_code"].isin([*areas["area_code"], *successors]) & ~frame["group_code"].duplicated(),
        lambda row: f"group_code {quote(row.group_code)} is also an area's code. Give the group another.",
    )
    levels = dict(zip(areas["area_code"].tolist(), areas["level"].tolist(), strict=True))
    level = frame["area_code"].map(lambda code: levels.get(successors.get(code, code)))
    for what, values in (("name", frame["name"]), ("kind", frame["kind"]), ("members' level", level)):
        _flag_disagreement(rows, what, values)


def _flag_disagreement(rows: Rows, what: str, values: "pd.Series[str]") -> None:
    first = values.groupby(rows.frame["group_code"]).transform("first")
    rows.flag(
        f"group's {what}",
        values.notna() & (values != first),
        lambda row: (
            f"the {what} of group {quote(row.group_code)} is {quote(values[row.name])} here and "
            f"{quote(first[row.name])} above. A group has only one."
        ),
    )
