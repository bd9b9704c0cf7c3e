"""A table gives the same rows however it was saved, or is refused with the cause."""

import contextlib
import csv
import gzip
import io
import itertools
import lzma
import zipfile
from datetime import date

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from poboa.inputs import InputError, limits, read_folder
from poboa.inputs.numbers import Fault, format_number, read_numbers

SEEDED = settings(derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
COLUMNS = ["area_code", "date", "sex", "age_from", "age_to", "count"]
HEADERS = [
    COLUMNS,
    [" Area Code", "DATE ", "Sex", "Age-From", "AgeTo", "Count"],
    ["Código", "Data", "Sexo", "Idade desde", "Idade ata", "Poboación"],
    ["Código de área", "Fecha", "Sexo", "Edad desde", "Edad hasta", "Total"],
]
SEXES = [("M", "F"), ("Homes", "Mulleres"), ("Hombres", "Mujeres"), ("male", "FEMALE"), ("1", "6"), ("H", "M")]
DATES = ["2017-07-01", "01/07/2017", "1-7-2017", "1 de xullo de 2017", "1 de julio de  2017", "July 1, 2017"]
BOXES = list(itertools.product(["01", "02"], [0, 1], [(0, 49), (50, None)]))


def spell(number, decimal, thousands):
    text = f"{number:,.2f}".removesuffix(".00")
    return text.translate({ord(","): thousands, ord("."): decimal})


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@settings(SEEDED, max_examples=60)
@given(data=st.data(), cents=st.lists(st.integers(0, 10**8), min_size=7, max_size=7))
def test_any_mix_of_habits_gives_the_same_rows(read, data, cents):
    def pick(*options):
        return data.draw(st.sampled_from(options))

    counts = [1234567, *(number / 100 for number in cents)]
    sexes, day, strip = pick(*SEXES), pick(*DATES), pick("", "0")
    marks = pick((".", ""), (",", ""), (",", "."), (".", ","), (",", "\u00a0"))
    rows = [
        [code.lstrip(strip), day, sexes[sex], *ages, spell(count, *marks)]
        for (code, sex, ages), count in zip(BOXES, counts, strict=True)
    ]
    title, notes = pick([], [["Poboación, por sexo"], []]), pick([], [[], ["Fonte: IGE", "2018"], ["Sen revisar"]])
    gap = pick([], [[]], [[""] * 6])
    text = io.StringIO()
    dialect = {"delimiter": pick(*",;\t"), "lineterminator": pick("\n", "\r\n", "\r"), "quoting": pick(0, 1)}
    csv.writer(text, **dialect).writerows([*title, pick(*HEADERS), rows[0], *gap, *rows[1:], *notes])
    content = text.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"))

    table = read(population=pick(bytes, gzip.compress, lzma.compress)(content)).tables["population"]

    assert table["count"].tolist() == counts
    assert table["area_code"].tolist() == [box[0] for box in BOXES]
    assert table["sex"].tolist() == ["MF"[box[1]] for box in BOXES]
    assert table["age_to"].fillna(-1).tolist() == [49, -1] * 4
    assert set(table["date"]) == {pd.Timestamp("2017-07-01")}
    assert table["line"].iloc[-1] == len(title) + len(gap) + 9


@settings(SEEDED, max_examples=300)
@given(st.lists(st.integers(0, 10**7), min_size=1), st.sampled_from(".,"), st.sampled_from(",;\t"))
def test_whole_counts_with_thousands_are_right_or_refused(counts, mark, delimiter):
    values = read_numbers(
        [f"{count:,}".replace(",", mark) for count in counts], counts=True, delimiter=delimiter
    ).values
    assert all(isinstance(value, Fault) or value == count for value, count in zip(values, counts, strict=True))


@settings(SEEDED, max_examples=300)
@given(st.lists(st.floats(0, 1e9) | st.integers(0, 10**6).map(lambda number: number / 1000), min_size=1))
def test_numbers_that_poboa_writes_are_read_back_exactly(numbers):
    assert read_numbers([format_number(number) for number in numbers], counts=True).values == numbers


@settings(SEEDED, max_examples=80)
@given(
    st.lists(st.tuples(st.integers(0, 110), st.sampled_from(list(b'\0\n\r",;.-09e \xff\xc3'))), max_size=4),
    st.integers(0, 110),
)
def test_a_damaged_file_never_ends_in_a_traceback(read, edits, cut):
    content = bytearray(
        b"area_code,date,sex,age_from,age_to,birth_year,count\n01,2020-01-01,M,0,0,2019,1.5\n01,2020-01-01,M,1,,,20\n"
    )
    for position, byte in edits:
        content[position % len(content)] = byte
    with contextlib.suppress(InputError):
        assert (
            read(population=bytes(content[: len(content) - cut // 3])).tables["population"]["count"].dropna() >= 0
        ).all()


def births(counts, delimiter=";"):
    rows = [["area_code", "year", "count"], *(["01", str(2000 + i), count] for i, count in enumerate(counts))]
    return "\n".join(delimiter.join(row) for row in rows)


@pytest.mark.parametrize(
    ("texts", "delimiter", "expected"),
    [
        (["1.514", "2.714.741"], ",", [1514, 2714741]),
        (["1.514", "2.5"], ";", [1.514, 2.5]),
        (["1.514", "2,5"], ";", [1514, 2.5]),
        (["1.514", "24"], ";", [1514, 24]),
        (["1.514", "13.350", "24"], "\t", [1514, 13350, 24]),
        (["1.514", "0.125"], ",", [1.514, 0.125]),
        (["1.5e3", "1 514"], ",", [1500, 1514]),
    ],
)
def test_the_whole_column_decides_what_a_mark_means(read, texts, delimiter, expected):
    assert read(births=births(texts, delimiter)).tables["births"]["count"].tolist() == expected


@pytest.mark.parametrize(
    ("texts", "delimiter"), [(["1.514"], ";"), (["1.514", "24"], ","), (["1.514", "2300", "7"], ";")]
)
def test_a_mark_that_the_column_does_not_decide_is_refused(problems, texts, delimiter):
    [problem] = problems(births=births(texts, delimiter))
    assert problem.startswith("births.csv, row 2: count '1.514' may be thousands or decimals")
    assert "1514 or 1.5140" in problem


def test_two_decimal_marks_in_a_column_are_refused(problems):
    [problem] = problems(births=births(["1.5", "3.5", "2,5"]))
    assert "row 4: count '2,5' does not use the marks as '1.5' does" in problem


def test_one_stray_decimal_does_not_turn_thousands_into_units(problems):
    [problem] = problems(births=births(["13.350", "24", "2.5"]))
    assert "'13.350' does not use the marks as '2.5' does" in problem


def test_windows_punctuation_is_not_taken_for_another_code_page(read):
    names = ["L\u2019Alt", "Oza\u2013Cesuras", "A\u00a0B"]
    areas = "area_code,name,level,parent_code\nT,{},top,\n01,{},low,T\n02,{},low,T\n".format(*names)
    assert read(areas=areas.encode("cp1252")).tables["areas"]["name"].tolist() == [*names[:2], "A B"]


def test_rates_are_never_thousands_but_numbers_of_migrants_may_be(read):
    rows = "measure;year;value\ntotal_fertility_rate;2030;1.250\nimmigration;2030;45.000\nemigration;2030;900\n"
    assert read(assumptions=rows).tables["assumptions"]["value"].tolist() == [1.25, 45000, 900]


def test_marks_of_a_missing_figure_are_unknown_not_zero(read):
    result = read(births=births(["..", "-", "", "0"]))
    assert result.tables["births"]["count"].fillna(-1).tolist() == [-1, -1, -1, 0]
    assert "2 count(s) like '..' are unknown" in str(result.notes[0])


@pytest.mark.parametrize(("header", "sexes"), [("sex", ["H", "M", "F"]), ("sexo", ["M"]), ("sex", ["Hombres", "M"])])
def test_an_m_that_could_be_either_sex_is_refused(problems, header, sexes):
    rows = "".join(f"01,{2000 + i},{sex},1\n" for i, sex in enumerate(sexes))
    [problem] = problems(births=f"area_code,year,{header},count\n{rows}")
    assert "sex 'M' may be male or muller/mujer" in problem


def test_the_whole_column_decides_the_order_of_day_and_month(read, problems):
    header = "area_code,date,count\n01,07/01/2017,1\n"
    assert read(population=header + "01,12/31/2017,1").tables["population"]["date"][0] == pd.Timestamp("2017-07-01")
    assert read(population=header + "01,31/12/2017,1").tables["population"]["date"][0] == pd.Timestamp("2017-01-07")
    assert "day or the month first" in problems(population=header)[0]


def test_areas_take_back_their_zeros_from_the_other_tables(read):
    areas = read(areas="area_code,name,level,parent_code\nT,T,top,\n1,A,low,T\n2,B,low,T\n").tables["areas"]
    assert areas["area_code"].tolist() == ["T", "01", "02"]


def test_a_stripped_code_that_is_also_another_area_is_refused(folder, read, problems):
    areas = (folder / "areas.csv").read_text("utf-8") + "1001,C,town,01\n01001,D,town,01\n"
    population = "area_code,date,count\n1001,2020-01-01,1\n"
    assert read(areas=areas, population=population).tables["population"]["area_code"][0] == "1001"
    [problem] = problems(population=population + "2,2020-01-01,1\n")
    assert "'1001' may be 1001 or 01001" in problem


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman", "cp850"])
def test_a_guessed_encoding_is_noted(folder, read, encoding):
    result = read(areas=(folder / "areas.csv").read_text("utf-8").encode(encoding))
    assert result.tables["areas"]["name"].tolist() == ["Terra", "Cañón", "Río"]
    assert "is not UTF-8" in result.notes[0].message


def test_names_keep_their_quotes_braces_and_separators(read):
    areas = 'area_code,name,level,parent_code\nT,"{{ x }}, l\'""a""",top,\n01,NA,low,T\n02,Fonte Nova,low,T\n'
    assert read(areas=areas).tables["areas"]["name"].tolist() == ['{{ x }}, l\'"a"', "NA", "Fonte Nova"]


def test_a_workbook_has_typed_cells_and_its_own_row_numbers(folder):
    rows = [["A title"], [], ["area_code", "date", "count"], [1, date(2020, 7, 1), 1.514], ["02", "1/7/2020", "=1/0"]]
    (folder / "population.csv").unlink()
    (folder / "Population.xlsx").write_bytes(workbook(about=[["Notes"]], data=rows))
    with pytest.raises(InputError, match="row 5: the formula in C5 has no result"):
        read_folder(folder)
    rows[-1][-1] = 24
    (folder / "Population.xlsx").write_bytes(workbook(about=[["Notes"]], data=rows))
    table = read_folder(folder).tables["population"]
    assert table[["area_code", "count", "line"]].to_numpy().tolist() == [["01", 1.514, 4], ["02", 24, 5]]
    assert set(table["date"]) == {pd.Timestamp("2020-07-01")}


def test_of_two_sheets_that_fit_the_one_named_as_the_table_is_read(read, problems):
    first, second = ([["area_code", "year", "count"], ["01", 2019, count]] for count in (5, 6))
    assert read(births=workbook(deaths=first, births=second)).tables["births"]["count"][0] == 6
    assert "several sheets" in problems(births=workbook(a=first, b=second))[0]


def test_parquet_gives_the_rows_of_the_csv(folder, read):
    expected = read(population="area_code,date,sex,count\n01,2020-01-01,,1.5140\n02,2020-01-01,M,\n").tables[
        "population"
    ]
    (folder / "population.csv").unlink()
    typed = expected.drop(columns=["file", "line"]).astype({"source": "category"}).set_axis([7, 3])
    typed.to_parquet(folder / "population.parquet")
    pd.testing.assert_frame_equal(read_folder(folder).tables["population"], expected.assign(file="population.parquet"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"01,2019,1\n", "has no header row"),
        (b"01,2018,1\narea_code,year,count\n", "row 1: there are figures above the header"),
        (b"area_code,year,count\n01,2019,1,5\n", "row 2: '5' is in a column with no header"),
        (b"area_code,year,count\n01,2019,1\n01,20", "row 3: has 2 cell(s)"),
        (b"area_code,year,count\n01,2019,1\n01", "row 3: has 1 cell(s)"),
        (b'area_code,year,count\n01,2018,"1\n01,2019,1\n', 'row 2: a quote (") opens here'),
        (gzip.compress(b"area_code,year,count\n01,2019,1\n")[:-9], "damaged or cut short"),
        (b"PK\x03\x04 and no more", "is not a sound workbook"),
        (b"PAR1 and no more", "is not a sound Parquet file"),
        (b"\xd0\xcf\x11\xe0", "old (.xls)"),
        (b"\x89PNG\0\0\0\r", "is not text"),
        ("ñ\n".encode() + "ñ".encode("cp1252"), "row 2: mixes UTF-8"),
        ("Население".encode("cp1251"), "encoding that is not known"),
    ],
)
def test_a_broken_file_is_refused_with_the_cause(problems, content, message):
    [problem] = problems(births=content)
    assert message in problem


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("AREAS", 2, "over the limit of 2"),
        ("ROWS", 2, "limit of 2"),
        ("COLUMNS", 3, "3 columns"),
        ("LEVELS", 1, "1 levels"),
    ],
)
def test_a_folder_past_a_limit_is_refused(problems, monkeypatch, limit, value, message):
    monkeypatch.setattr(limits, limit, value)
    assert message in problems()[0]


def test_the_size_limit_is_on_what_a_file_unpacks_to(problems, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2**20)
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as book:
        book.writestr("xl/worksheets/sheet1.xml", b" " * 2**21)
    assert problems(births=gzip.compress(b"\n" * 2**21), deaths=archive.getvalue()) == [
        f"{name}.csv: is larger than the limit of 1 MiB once unpacked." for name in ("births", "deaths")
    ]
