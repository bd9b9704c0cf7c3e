"""What a folder may hold beside its figures, and what `poboa check` suspects."""

import os
import subprocess
import sys

import pytest

from poboa.inputs.row_totals import subject_totals

CHANGES = "old_code,new_code,date\n08,01,2013-06-01\n09,01,2013-06-01\n"


@pytest.mark.parametrize("header", ["notes", "Observacións", "comment", "Fuente", "name", "county", "checked by", "id"])
def test_a_column_of_remarks_is_passed_over_with_a_note(read, header):
    result = read(births=f"area_code,{header},year,count\n01,revised,2018,4\n02,,2018,5\n")
    assert result.tables["births"]["count"].tolist() == [4, 5]
    assert [str(note) for note in result.notes] == [
        f"births.csv, row 1: passed over as remarks: the column(s) {header!r}."
    ]


def test_areas_may_have_remarks_too(read, folder):
    header, *rows = (folder / "areas.csv").read_text("utf-8").splitlines()
    result = read(areas="\n".join([header + ",km2,note", *(row + ",12," for row in rows)]))
    assert result.tables["areas"]["area_code"].tolist() == ["T", "01", "02"]


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("sexx", "Did you mean 'sex'?"),
        ("Gender", "Did you mean 'sex'?"),
        ("stauts", "Did you mean 'status'?"),
        ("mnth", "Did you mean 'month'?"),
        ("semestr", "Did you mean 'semester'?"),
        ("grupo de edad", "two columns, age_from and age_to"),
        ("nacionalidade", "not divided by it"),
    ],
)
def test_a_column_that_looks_like_one_of_ours_is_no_remark(problems, header, message):
    [problem] = problems(births=f"area_code,year,{header},count\n01,2018,x,4\n")
    assert message in problem


def test_a_column_that_tells_rows_apart_is_no_remark(problems):
    [problem] = problems(deaths="area_code,year,note,cause,count\n01,2018,a,heart,4\n01,2018,a,cancer,5\n")
    assert "row 3: repeats row 2" in problem and "'cause'" in problem and "tells rows apart" in problem


def test_suppressed_counts_are_unknown(read):
    marks = ["..C", "..S", "[x]", "[c]", "[z]", "x", "X", "*", "np", "n.p.", ": c", "<5", "....", "(D)", "n/d"]
    rows = "".join(f"01,{2000 + year},{mark}\n" for year, mark in enumerate([*marks, "7"]))
    result = read(births="area_code,year,count\n" + rows)
    assert result.tables["births"]["count"].fillna(-1).tolist() == [-1] * len(marks) + [7]
    assert result.tables["births"]["below"].dropna().to_dict() == {marks.index("<5"): 5}
    assert f"{len(marks) - 1} count(s) like '..C' are unknown" in str(result.notes[0])
    assert "1 count(s) like '<5' are imputed" in str(result.notes[1])


@pytest.mark.parametrize("slip", ["O", "1O", "12x", "..5", "[12]", "ten"])
def test_a_slip_is_not_taken_for_a_suppressed_count(problems, slip):
    assert "is not a number" in problems(births=f"area_code,year,count\n01,2019,{slip}\n")[0]


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("deaths", "area_code,year,count 01,2012,30 08,2012,10 09,2012,20"),
        ("deaths", "area_code,year,sex,count 01,2012,,30 08,2012,M,4 08,2012,F,6 09,2012,,20"),
        ("population", "area_code,date,count 01,2012-01-01,30 08,2012-01-01,10 09,2012-01-01,20"),
        ("migration", "origin,destination,year,count abroad,01,2012,30 abroad,08,2012,10 abroad,09,2012,20"),
    ],
)
def test_check_notes_merged_areas_that_are_counted_twice(read, poboa, folder, table, rows):
    read(area_changes=CHANGES, **{table: rows.replace(" ", "\n")})
    report = poboa("check", "--data", folder)
    assert "Both come to 30, so the same people are probably counted twice" in report
    assert "No problems found." in report


def test_unequal_figures_under_both_codes_get_a_milder_note(read):
    [note] = read(area_changes=CHANGES, deaths="area_code,year,count\n01,2012,300\n08,2012,10\n").notes
    assert "If the new code's figures already hold the others" in note.message


@pytest.mark.parametrize("rows", ["01,2014,30 08,2012,10 09,2012,20", "01,2012, 08,2012,10", "01,2015,30 08,2015,0"])
def test_codes_that_follow_each_other_get_no_note(read, rows):
    assert read(area_changes=CHANGES, deaths="area_code,year,count\n" + rows.replace(" ", "\n")).notes == []


@pytest.mark.parametrize(
    ("rows", "total"),
    [
        (",,,,10 ,M,,,4 ,F,,,5", 10),
        (",M,0,49,1 ,M,50,,2 ,M,85,,1 ,F,,,4", 7),
        ("1,M,,,1 12,F,,,2", 3),
        (",M,0,,  ,M,0,49,1 ,M,50,,2 ,F,,,4", -1),
        (",M,,,4", -1),
        ("1,,,,4 2,,,,4", -1),
    ],
)
def test_overlapping_rows_have_one_total_or_none(read, rows, total):
    lines = "".join(f"01,2012,{row}\n" for row in rows.split())
    deaths = read(deaths="area_code,year,month,sex,age_from,age_to,count\n" + lines).tables["deaths"]
    assert subject_totals(deaths)["count"].fillna(-1).tolist() == [total]


def test_an_ascii_terminal_gets_escapes_and_no_traceback(folder):
    (folder / "dataset.yml").write_text("name: Cañón\n", encoding="utf-8")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "poboa", "check", "--data", folder]
    done = subprocess.run(command, env=os.environ | ascii_only, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(r"Ca\xf1\xf3n")
