"""Each format is read back by a library that did not write it, and must give the database's numbers."""

import csv
import json
import re
import shutil
import zipfile

import duckdb
import jsonstat_validator
import openpyxl
import pandas as pd
import pytest
from pyaxis import pyaxis
from pyjstat import pyjstat
from python_calamine import CalamineWorkbook

from poboa.cli import main
from poboa.outputs.exports import workbook

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pyjstat")

KEYS = ["scenario", "area_code", "reference_date", "year", "sex", "age", "measure"]
TABLES = ["published_estimates", "published_projection", "published_indicators"]


def figures(rows):
    """Any reader's rows as one sorted series of figures, without those that are missing."""
    rows = rows.rename(columns={"area": "area_code"}).drop(columns=["name", "level", "status"], errors="ignore")
    if "age_from" in rows:
        first, last = (
            pd.to_numeric(rows.pop(name)).astype("Int64").astype("string") for name in ("age_from", "age_to")
        )
        rows["age"] = (first + "-" + last).mask((first == last).fillna(False), first).fillna(first + "+")
    if "year" in rows:
        rows["year"] = rows["year"].astype(int)
    if "measure" not in rows:
        rows = rows.melt([key for key in KEYS if key in rows], var_name="measure")
    keys = [key for key in KEYS if key in rows]
    index = pd.MultiIndex.from_frame(rows[keys].astype(str))
    return pd.Series(rows["value"].astype("Float64").array, index).dropna().astype(float).sort_index()


def read_csv(stem):
    return pd.read_csv(stem.with_suffix(".csv"), dtype={"area_code": str})


def read_parquet(stem):
    return duckdb.connect().read_parquet(str(stem.with_suffix(".parquet"))).df()


def read_xlsx(stem):
    book = CalamineWorkbook.from_path(stem.with_suffix(".xlsx"))
    sheets = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names[1:]]
    rows = pd.concat(pd.DataFrame(cells[4:], columns=cells[3]) for cells in sheets).replace("", None)
    dates = [name for name in rows if name[0].isdigit()]
    if not dates:
        return rows
    time = "reference_date" if "-" in dates[0] else "year"
    return rows.melt([name for name in rows if name not in dates], var_name=time, value_name="population")


def read_px(stem):
    parsed = pyaxis.parse(str(stem.with_suffix(".px")), encoding="utf-8")
    rows, about = parsed["DATA"], parsed["METADATA"]
    for name in about["STUB"] + about["HEADING"]:
        rows[name] = rows[name].map(dict(zip(about[f"VALUES({name})"], about[f"CODES({name})"], strict=True)))
    return rows.assign(value=rows.pop("DATA").map(float, na_action="ignore"))


def read_jsonstat(stem):
    return pyjstat.Dataset.read(stem.with_suffix(".json").read_text(encoding="utf-8")).write("dataframe", naming="id")


READERS = {"csv": read_csv, "parquet": read_parquet, "xlsx": read_xlsx, "px": read_px, "jsonstat": read_jsonstat}


def assert_round_trip(out, stem, form):
    with duckdb.connect(out / "poboa.duckdb", read_only=True) as connection:
        expected = figures(connection.table(stem.name).df())
    assert len(expected) > 0
    # A workbook keeps 16 significant digits, one short of a double. The other formats are exact.
    tolerance = {"rtol": 1e-15, "atol": 0} if form == "xlsx" else {"check_exact": True}
    pd.testing.assert_series_equal(figures(READERS[form](stem)), expected, **tolerance)


@pytest.fixture(scope="module")
def exports(small_result):
    assert main(["export", "--out", str(small_result)]) == 0
    return small_result / "exports"


@pytest.mark.parametrize("form", READERS)
@pytest.mark.parametrize("table", TABLES)
def test_round_trip(small_result, exports, table, form):
    assert_round_trip(small_result, exports / table, form)


@pytest.fixture(scope="module")
def recent_galicia(galicia, tmp_path_factory):
    """The default build with only its latest estimates, since some readers take a minute over them all."""
    out = tmp_path_factory.mktemp("recent")
    with duckdb.connect(shutil.copyfile(galicia / "poboa.duckdb", out / "poboa.duckdb")) as connection:
        connection.execute("delete from published_estimates where reference_date < '2025-01-01'")
    return out


@pytest.mark.parametrize("form", READERS)
def test_round_trip_of_the_default_build(recent_galicia, tmp_path, form):
    assert main(["export", "--out", str(recent_galicia), "--to", str(tmp_path), "--format", form]) == 0
    stems = {tmp_path / file.name.partition(".")[0] for file in tmp_path.iterdir()}
    assert {stem.name for stem in stems} >= {*TABLES, "published_estimates_single_age"}
    for stem in stems:
        assert_round_trip(recent_galicia, stem, form)


def test_every_format_carries_the_credits_and_the_synthetic_label(exports):
    stem = exports / "published_projection"
    about = pyaxis.parse(str(stem.with_suffix(".px")), encoding="utf-8")["METADATA"]
    dataset = json.loads(stem.with_suffix(".json").read_text(encoding="utf-8"))
    book = CalamineWorkbook.from_path(stem.with_suffix(".xlsx"))
    parquet = duckdb.connect().execute("select decode(value) from parquet_kv_metadata(?)", [f"{stem}.parquet"])
    for text in (
        stem.with_suffix(".credits.txt").read_text(encoding="utf-8"),
        str(parquet.fetchall()),
        *(str(book.get_sheet_by_name(name).to_python()[:4]) for name in book.sheet_names),
        str(about["TITLE"] + about["SOURCE"]),
        dataset["label"] + dataset["source"],
    ):
        for part in ("Fonte: Oficina de Muñiz", "=Second; source", "Computed with poboa", "SYNTHETIC"):
            assert part in text


def test_no_name_becomes_a_formula(exports):
    with (exports / "published_indicators.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["name"] for row in rows} == {"Isle", """'=HYPERLINK("x", "y")""", """Ría; "d'Ares", Łódź""", "'@coast"}
    assert "-2" in {row["net_migration"] for row in rows}

    stem = exports / "published_indicators"
    assert set(read_xlsx(stem)["name"]) == set(read_parquet(stem)["name"]) > {'=HYPERLINK("x", "y")'}
    with zipfile.ZipFile(stem.with_suffix(".xlsx")) as archive:
        assert not any(re.search(rb"<f[ >]", archive.read(name)) for name in archive.namelist())


@pytest.mark.parametrize("table", TABLES)
def test_jsonstat_meets_the_standard(exports, table):
    dataset = json.loads((exports / f"{table}.json").read_text(encoding="utf-8"))
    assert jsonstat_validator.validate_jsonstat(dataset)
    assert dataset["dimension"]["area"]["category"]["label"]["08"] == """Ría; "d'Ares", Łódź"""
    assert dataset["dimension"]["area"]["extension"]["level"]["G"] == "district"


def test_pcaxis_has_its_mandatory_keywords_short_lines_and_distinct_values(exports):
    file = exports / "published_estimates.px"
    about = pyaxis.parse(str(file), encoding="utf-8")["METADATA"]
    assert {"CONTENTS", "DECIMALS", "MATRIX", "SUBJECT-AREA", "SUBJECT-CODE", "TITLE", "UNITS"} <= set(about)
    assert about["VALUES(age)"] == ["0", "1-4", "5-9", "10-84", "85 and over"]
    assert {"Z Isle", "09 Isle"} < set(about["VALUES(area)"])
    assert max(map(len, file.read_text(encoding="utf-8").splitlines())) <= 256


def test_provisional_figures_are_marked(exports):
    stem = exports / "published_estimates"
    expected = set(read_parquet(stem).query("status == 'provisional'")["population"])

    dataset = json.loads(stem.with_suffix(".json").read_text(encoding="utf-8"))
    assert {dataset["value"][int(position)] for position in dataset["status"]} == expected

    sheet = openpyxl.load_workbook(stem.with_suffix(".xlsx"))["Data"]
    marked = [cell for row in sheet.iter_rows(min_row=5) for cell in row if cell.font.italic]
    assert {cell.value for cell in marked} == expected
    assert {cell.number_format for cell in marked} == {"#,##0"}

    assert re.findall(r"CELLNOTE\((.*)\)", stem.with_suffix(".px").read_text(encoding="utf-8")) == [
        '''"08 Ría; 'd'Ares', Łódź","*","*","2000-07-01","*"''',
        '"*","*","*","2001-01-01","*"',
    ]


def test_rows_past_a_sheets_limit_go_on_to_more_sheets(small_result, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 44)
    arguments = ["--out", str(small_result), "--to", str(tmp_path), "--format", "xlsx", "--table", "projection"]
    assert main(["export", *arguments]) == 0
    [file] = tmp_path.iterdir()
    heights = {sheet.title: sheet.max_row for sheet in openpyxl.load_workbook(file).worksheets[1:]}
    assert heights == {"Data": 44, "Data 2": 44, "Data 3": 24}
    assert_round_trip(small_result, file.with_suffix(""), "xlsx")


def test_an_empty_table_is_passed_over_with_a_note(small_result, tmp_path, capsys):
    assert main(["export", "--out", str(small_result), "--to", str(tmp_path), "--table", "estimates_single_age"]) == 0
    assert "has no rows" in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--table", "nothing"], "there is no table published_nothing; the result has published_estimates"),
        (["--to", "poboa.duckdb"], "cannot write published_estimates.csv"),
        (["--out", "elsewhere"], "there is no result at"),
    ],
)
def test_mistakes_are_named(small_result, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(small_result)
    assert main(["export", "--out", ".", *arguments]) == 1
    assert cause in capsys.readouterr().err
