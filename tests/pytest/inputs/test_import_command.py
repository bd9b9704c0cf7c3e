"""`poboa import`, on synthetic figures in the publishers' layouts."""

import gzip
import itertools
import json

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from poboa.inputs import read_folder
from poboa.inputs.importing.labels import read_age, read_period

AREAS = """area_code,name,level,parent_code
ES,España,country,
12,Castellón,province,ES
15,A Coruña,province,ES
1506,A Coruña,comarca,15
1515,O Sar,comarca,15
15030,A Coruña,concello,1506
"""
PX = """CHARSET="ANSI";
TITLE="Defunciones por sexo; y provincia";
STUB="Provincias";
HEADING="Sexo","Periodo";
VALUES("Provincias")="15 Coruña, A",
"28 Madrid";
VALUES("Sexo")="Total","Hombres","Mujeres";
VALUES("Periodo")="2020";
DATA=
30 10 ".."
3 2 1;
"""


@pytest.fixture
def run(folder, tmp_path, poboa):
    """Import this content as a table, into a folder with no rows of it. Returns what was printed."""
    (folder / "areas.csv").write_text(AREAS, encoding="utf-8")
    (folder / "area_groups.csv").write_text("group_code,name,kind,area_code\nGAL,Galicia,community,15\n")
    (folder / "population.csv").write_text("area_code,date,count\n15030,2000-01-01,5\n")
    for name in ("births", "deaths"):
        (folder / f"{name}.csv").write_text("area_code,year,count\n")

    def run_import(content, table, *options, status=0):
        if content is not None:
            (tmp_path / "export").write_text(content, encoding="utf-8")
        return poboa("import", tmp_path / "export", "--as", table, "--data", folder, *options, status=status)

    return run_import


@pytest.fixture
def rows(folder):
    return lambda table: (folder / f"{table}.csv").read_text().splitlines()[1:]


@pytest.mark.parametrize(
    ("labels", "ages"),
    [
        (["1 año", "1", "1 ano"], (1, 1)),
        (["De 5 a 9 años", " 5-9 ", "5 - 9 anos", "05-09", "From 5 to 9 years"], (5, 9)),
        (["85 y más años", "85 e máis", "85+", "De 85 años y más", "Máis de 84", "85 ou máis anos"], (85, None)),
        (["Menos de 15 años", "Menores de 15", "<15", "Ata 14 anos", "14 y menos"], (0, 14)),
        (["Menores de un año"], (0, 0)),
    ],
)
def test_age_labels(labels, ages):
    assert {tuple(read_age(label).values()) for label in labels} == {ages}


def test_labels_that_are_not_ages_or_periods():
    assert [read_age(label) for label in ("2020", "9-5", "3 meses", "Edad media")] == [None] * 4
    assert [read_period(label) for label in ("2020T5", "2020-2021", "15030")] == [None] * 3


def test_period_labels():
    assert read_period("2020M03") == read_period("2020/Marzo") == {"year": 2020, "month": 3}
    assert read_period("2020S2") == {"year": 2020, "semester": 2}
    assert read_period("2025 (provisional)") == {"year": 2025, "status": "provisional"}


@settings(derandomize=True, database=None, deadline=None, max_examples=15, suppress_health_check=list(HealthCheck))
@given(counts=st.lists(st.integers(0, 5000), min_size=6, max_size=6), order=st.permutations(range(15)))
def test_totals_go_and_every_person_is_counted_once(run, folder, counts, order):
    ages = {"Total": [0, 1, 2], "0-49": [0], "50 y más": [1, 2], "50-84": [1], "85 y más": [2]}
    sexes = {"Ambos sexos": [0, 3], "Hombres": [0], "Mujeres": [3]}
    lines = [
        f"15 Coruña, A;{sex};{age};2020;"
        + f"{sum(counts[s + a] for s in sexes[sex] for a in ages[age]):,}".replace(",", ".")
        for sex, age in itertools.product(sexes, ages)
    ]
    (folder / "deaths.csv").write_text("area_code,year,count\n")
    run("\n".join(["Provincias;Sexo;Edad;Periodo;Total", *(lines[i] for i in order)]), "deaths")
    deaths = read_folder(folder).tables["deaths"].sort_values(["sex", "age_from"], ascending=[False, True])
    assert deaths["count"].tolist() == counts


def test_a_total_stays_beside_an_unknown_part(run, rows):
    report = run(PX, "deaths")
    assert rows("deaths") == ["15,2020,,30", "15,2020,F,", "15,2020,M,10"]
    assert "3 of places that the folder does not have: '28 Madrid'" in report


def test_a_total_stays_where_some_ages_are_not_stated(run, rows):
    figures = {"Total": 12, "Menos de 30": 4, "30 y más": 7, "No consta": 1}
    run("Edad de la madre;Periodo;Total\n" + "\n".join(f"{age};2020;{n}" for age, n in figures.items()), "births")
    assert rows("births") == ["ES,2020,,,12", "ES,2020,0,29,4", "ES,2020,30,,7"]


def test_a_community_is_not_the_province_with_its_number(run, rows):
    text = "Total Nacional;Comunidades y Ciudades Autónomas;Provincias;Periodo;Total\n"
    places = [";", "12 Galicia;", "12 Galicia;15 Coruña, A", "15 Nafarroa;", "10 Comunitat Valenciana;12 Castelló"]
    figures = zip(places, [20, 1, 2, 3, 4], strict=True)
    run(text + "\n".join(f"Total Nacional;{place};2020;{figure}" for place, figure in figures), "births")
    assert rows("births") == ["12,2020,4", "15,2020,2", "ES,2020,20", "GAL,2020,1"]


def test_moves_are_matched_by_name_and_lose_their_margins(run, rows):
    pairs = ["6 A Coruña,15 O Sar,5", "A Coruña,15 O Sar,9", "Estranxeiro,15 O Sar,2", "Total,15 O Sar,11"]
    run("CodTempo,Tempo,Orixe,Destino,DatoN,DatoT\n" + "\n".join(f"2020,2020,{pair},x" for pair in pairs), "migration")
    assert rows("migration") == ["1506,1515,2020,5", "abroad,1515,2020,2"]


def test_moves_with_one_end_take_the_other_from_an_option(run, rows):
    text = "Provincias;Nacionalidad;Periodo;Total\n15 Coruña, A;Española;2020;3\n15 Coruña, A;Extranjera;2020;4\n"
    assert "which way" in run(text, "migration", status=1)
    run(text, "migration", "--destination", "abroad")
    assert rows("migration") == ["15,abroad,2020,foreign,4", "15,abroad,2020,national,3"]


def test_namesakes_must_be_told_apart(run, rows):
    text = "Territorio;Periodo;Total\nCoruña, A;2020;3\n"
    assert "15 (province) or 1506 (comarca) or 15030 (concello)" in run(text, "births", status=1)
    run(text, "births", "--map", "Coruña, A=1506")
    assert rows("births") == ["1506,2020,3"]


def test_another_dimension_gives_its_total_or_must_be_chosen_from(run, rows):
    text = "País de nacimiento;Periodo;Total\nPerú;2020;3\n"
    refusal = run(text, "deaths", status=1)
    assert "no label is known to count everyone" in refusal and "--where" not in refusal
    run(text + "Total;2020;8\n", "deaths")
    run(text.replace("2020", "2021"), "deaths", "--where", "país de nacimiento=perú")
    assert rows("deaths") == ["ES,2020,8", "ES,2021,3"]


def test_json_gives_dates_and_status(run, rows):
    point = {"Fecha": "2020-07-01T00:00:00.000+02:00", "T3_TipoDato": "Provisional", "Anyo": 2020, "Valor": 1.514}
    series = {"MetaData": [{"T3_Variable": "Provincias", "Nombre": "Coruña, A", "Codigo": "15"}], "Data": [point]}
    run(json.dumps([series | {"T3_Unidad": "Personas"}]), "population", "--source", "census")
    assert rows("population")[1:] == ["15,2020-07-01,census,provisional,1.5140"]


def test_a_workbook_with_merged_headings_and_blocks(run, rows, tmp_path):
    book = openpyxl.Workbook()
    top = [["Defunciones"], [], [None, "Hombres", None, "Mujeres"], [None, 2021, 2020, 2021, 2020]]
    body = [["15 Coruña, A"], ["0-49", 1, 2, 3, 4], ["50-84"], ["85 y más", 5, 6, 7, 8], [], ["Fuente: INE"]]
    for row in top + body:
        book.active.append(row)
    book.save(tmp_path / "export")
    run(None, "deaths")
    assert rows("deaths")[:4] == ["15,2020,F,0,49,4", "15,2020,F,50,84,", "15,2020,F,85,,8", "15,2020,M,0,49,2"]


def test_only_provisional_counts_give_way_unless_asked(run, rows, folder):
    (folder / "births.csv").write_text("area_code,year,status,count\n15,2019,,1\n15,2020,provisional,2\n")
    text = "Provincias;Periodo;Total\n15 Coruña, A;2019;10\n15 Coruña, A;2020;20\n"
    assert "1 in the folder, 10 in the file" in run(text, "births")
    assert rows("births") == ["15,2019,1", "15,2020,20"]
    run(text, "births", "--replace")
    assert rows("births") == ["15,2019,10", "15,2020,20"]


def test_a_second_import_and_a_dry_run_write_nothing(run, folder):
    def snapshot():
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    before = snapshot()
    run(PX, "deaths", "--dry-run")
    assert snapshot() == before
    run(PX, "deaths")
    after = snapshot()
    run(PX, "deaths")
    assert snapshot() == after != before


@pytest.mark.parametrize(("name", "pack"), [("deaths.tsv", bytes), ("deaths.csv.gz", gzip.compress)])
def test_the_folders_own_rows_and_file_are_kept(run, folder, name, pack):
    content = pack(b"Mine\narea_code\tano\tcount\n12\t2019\t2,125\n12\t2018\t0,5\n")
    (folder / "deaths.csv").unlink()
    (folder / name).write_bytes(content)
    run(PX, "deaths")
    assert read_folder(folder).tables["deaths"]["count"].tolist()[:3] == [2.125, 0.5, 30]
    assert (folder / f"{name}.bak").read_bytes() == content


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        (PX, "births", "is about deaths"),
        (PX.replace("Defunciones", "Tasas"), "deaths", "Only counts of people"),
        (PX[:-5], "deaths", "cut short"),
        (PX[:60], "deaths", "not a whole PC-Axis file"),
        (PX, "deaths --area 15", "Leave out --area"),
        (PX, "deaths --date 2020", "has its own periods"),
        (PX, "deaths --source census", "only with --as population"),
        (PX, "deaths --area 99", "is not the code"),
        (PX, "deaths --where Sex0=Total", "Did you mean 'Sexo'?"),
        (PX.replace("15 Cor", "16 Cor"), "deaths", "no known figure for the folder's areas"),
        ('[{"Nombre": "x", "Data": []}]', "deaths", "tip=AM"),
        ('[{"Nombre": ', "deaths", "not whole JSON"),
        ("just words", "deaths", "is not a table"),
        ("area_code,year,count\n15,2020,1", "deaths", "already in the form"),
        ("Sexo;Total\nHombres;1", "deaths", "with --date"),
        ("Sexo;Periodo;Total\nHombres;2020;1\nMujeres;20", "deaths", "row 3: does not have the header's 3 cells"),
        ("Edad;Periodo;Total\nNiños;2020;1", "deaths", "row 2: Edad 'Niños' is not a known label"),
        ("Periodo;Total\n2020;-4", "deaths", "row 2: figure '-4' is negative"),
        ("Periodo;Total\n2020;1.514\n2021;2.5", "deaths", "'1.514' does not use the marks"),
        ("Periodo;Total\n2020;4\n2020;5", "deaths", "gives both 4 and 5"),
        ("Edad;Periodo;Total\n65 y más;2020;1", "population", "no row covers ages 0 to 64"),
    ],
)
def test_a_refused_import_names_the_cause_and_writes_nothing(run, folder, content, arguments, message):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert message in run(content, *arguments.split(), status=1)
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
