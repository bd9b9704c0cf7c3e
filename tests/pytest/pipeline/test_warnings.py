"""Each warning fires on a planted fault, names its area, and stops nothing."""

import pandas as pd
import pytest
from worlds import TOWNS, column, events, move, total, towns, write

pytestmark = pytest.mark.slow

YEARS = range(2014, 2020)


def plain():
    return towns(stock_years=range(2014, 2021), years=YEARS)


def scaled(tables, factor, chosen):
    for row in tables["population"]:
        row["count"] *= factor if chosen(row) else 1
    return tables


def assuming(measure, code, value):
    return {"assumptions": [{"measure": measure, "area_code": code, "year": 2020, "link": "step", "value": value}]}


def without(*names):
    return {name: rows for name, rows in plain().items() if name not in names}


def students_without_a_past():
    tables = towns({**TOWNS, "A1": 200, "A2": 2000}, stock_years=(2020,))
    scaled(tables, 4, lambda row: (row["area_code"], row["age_from"]) == ("A1", 20))
    return tables | {
        "assumptions": [
            {"measure": "internal_migration", "year": 2020, "kind": "ratio", "link": "step", "value": 0},
            *assuming("emigration", None, 0)["assumptions"],
        ]
    }


def giving(schedule, year):
    cell = {"area_code": "R", "year": year, "sex": None, "age_from": None, "age_to": None}
    return {"schedules": [{"schedule": schedule, **cell, "rate": 0.02}]}


def no_moves():
    return [
        move(*ends, year, 0) for year in YEARS for code in TOWNS for ends in ((code, "anywhere"), ("anywhere", code))
    ]


# By warning: the area that it must name, and the tables with the fault.
FAULTS = {
    "mortality_borrowed": ("R", lambda: without("deaths")),
    "fertility_borrowed": ("R", lambda: {"population": [total(code, 2020, 5000) for code in TOWNS]}),
    "edition_targets_not_used": (
        "R",
        lambda: towns(stock_years=(2008, 2009), years=(2008,)) | {"settings": {"edition": "2010"}},
    ),
    "target_missed": (
        "R",
        lambda: (
            plain() | assuming("immigration", "R", 900) | {"controls": events({"R": 50}, [2020], measure="immigration")}
        ),
    ),
    "rates_missed": (
        "R",
        lambda: plain() | giving("emigration", 2020) | {"controls": events({"R": 5}, [2020], measure="emigration")},
    ),
    "rates_not_used": ("R", lambda: plain() | giving("emigration", 2019)),
    "implausible_migration": ("B", lambda: plain() | {"controls": events({"B": 6000}, [2023], measure="population")}),
    "row_overruled": ("A1", lambda: plain() | {"births": plain()["births"] + events({"A": 300}, [2017])}),
    "row_not_used": ("A1", lambda: plain() | {"births": plain()["births"] + events({"A1": 70}, [2013], month=3)}),
    "negative_cohort": (
        "B2",
        lambda: (
            plain()
            | {
                "deaths": without()["deaths"][:-1] + events({"B2": 400}, [2019], sex="M", age_from=90, age_to=None),
                "migration": no_moves(),
            }
        ),
    ),
    "launch_jump": ("A1", lambda: plain() | assuming("total_fertility_rate", "A1", 4)),
    "moving_peak": ("A1", students_without_a_past),
    "very_old": (
        "A1",
        lambda: (
            plain()
            | {
                "population": [
                    row | {"count": 60} if (row["area_code"], row["age_from"]) == ("A1", 100) else row
                    for row in plain()["population"]
                ]
            }
        ),
    ),
    "large_adjustment": (
        "A1",
        lambda: (
            scaled(plain(), 1.2, lambda row: row["area_code"] == "A1" and row["date"] >= "2018")
            | {"migration": no_moves()}
        ),
    ),
    "unusual_growth": ("B1", lambda: plain() | assuming("immigration", "B1", 600)),
    "implausible_value": ("A1", lambda: plain() | assuming("life_expectancy", "A1", 25)),
}


def test_a_plain_folder_draws_no_warning(tmp_path, build):
    assert list(column(build(write(tmp_path, **plain()), horizon=10), "select message from warnings")) == []


@pytest.mark.parametrize("warning", FAULTS)
def test_a_planted_fault_draws_its_warning(tmp_path, project, build, warning):
    code, tables = FAULTS[warning]
    session = build(write(tmp_path, **tables()), horizon=6)
    messages = column(session, f"select message from warnings where warning = '{warning}' and area_code = '{code}'")
    assert len(messages) > 0
    assert all(f"({code})" in message and "{" not in message for message in messages)
    test = "indicators_values_are_plausible" if warning == "implausible_value" else f"no_{warning}"
    assert test in project.failures(session, project.warning_tests)


def test_a_level_that_does_not_settle_draws_its_warning(tmp_path, project, monkeypatch):
    monkeypatch.setattr("poboa.method.step.TOLERANCE", -1)
    session = project.run(write(tmp_path, **plain()), {})
    assert "no_not_converged" in project.failures(session, project.warning_tests)


def test_every_warning_has_a_planted_fault(request):
    texts = pd.read_csv(request.config.rootpath / "seeds" / "warning_texts.csv")
    assert set(texts["warning"]) == {*FAULTS, "not_converged"}
