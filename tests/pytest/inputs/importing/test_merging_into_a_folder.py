"""An import beside the rows that a folder already has: nobody is counted twice, and nothing is lost."""

import threading

import pytest

from poboa.inputs.importing import Request, import_files, job
from poboa.runtime import progress

CHANGES = "old_code,new_code,date|15701,15801,2013-06-01|15702,15801,2013-06-01"
CHAIN = "old_code,new_code,date|15601,15701,2010-01-01|15602,15701,2010-01-01|" + CHANGES.partition("|")[2]
ABSORBED = "old_code,new_code,date|15701,15801,2013-06-01"


@pytest.mark.parametrize(
    ("changes", "in_folder", "in_file", "options", "rows"),
    [
        (CHANGES, "15801 30", "15701 10|15702 21", "", "15801 30"),
        (CHANGES, "15801 30", "15701 10|15702 21", "--replace", "15801 31"),
        (CHANGES, "15801 30", "15701 10", "", "15801 30"),
        (CHANGES, "15701 10|15702 20", "15801 30", "", "15701 10|15702 20"),
        (CHANGES, "15701 10|15702 20", "15801 31", "--replace", "15801 31"),
        (CHANGES, "15802 5", "15701 10|15702 20|15801 30", "", "15801 30|15802 5"),
        (CHANGES, "15802 5", "15701 10|15702 20", "", "15701 10|15702 20|15802 5"),
        (CHAIN, "15801 30", "15601 4|15602 6|15702 20", "", "15801 30"),
        (CHAIN, "15701 10|15702 20", "15601 4|15602 6", "", "15701 10|15702 20"),
        (ABSORBED, "15801 50", "15701 10|15801 50", "", "15701 10|15801 50"),
        (ABSORBED, "15801 60", "15701 10|15801 50", "", "15801 60"),
        (ABSORBED, "15801 50", "15701 10", "--accept mergers", "15701 10|15801 50"),
    ],
)
def test_merged_areas_are_counted_once(importer, changes, in_folder, in_file, options, rows):
    importer.has(area_changes=changes, deaths="area_code,year,count|" + in_folder.replace(" ", ",2008,"))
    written = importer.written("Municipios;Periodo;Total|" + in_file.replace(" ", ";2008;"), f"deaths {options}")
    assert written == rows.replace(" ", " 2008 ").split("|")


def test_the_detail_of_old_codes_goes_under_the_new_one(importer):
    importer.has(area_changes=CHANGES, population="area_code,date,count|15801,2012-01-01,30")
    lines = "15701;Hombres;2012;4|15701;Mujeres;2012;6|15702;Hombres;2012;9|15702;Mujeres;2012;11"
    written = importer.written("Municipios;Sexo;Periodo;Total|" + lines, "population")
    assert written == ["15801 2012-01-01 30", "15801 2012-01-01 F 17", "15801 2012-01-01 M 13"]


def test_moves_of_merged_areas_are_counted_once(importer):
    importer.has(area_changes=CHANGES, migration="origin,destination,year,count|abroad,15801,2012,30")
    content = "Municipios;Periodo;Total|15701;2012;10|15702;2012;20"
    assert importer.written(content, "migration --origin abroad") == ["abroad 15801 2012 30"]
    assert len(importer.written(content, "migration --destination abroad")) == 3


def test_a_provisional_total_does_not_outlive_its_definitive_parts(importer):
    importer.has(births="area_code,year,status,count|27,2020,provisional,8")
    content = "Provincias;Sexo;Periodo;Total|Lugo;Hombres;2020;4|Lugo;Mujeres;2020;5"
    assert importer.written(content, "births") == ["27 2020 9", "27 2020 F 5", "27 2020 M 4"]


def test_the_folders_remarks_stay(importer):
    importer.has(births='area_code,note,year,count|27,"revised, twice",2019,8')
    assert importer.written("Provincias;Periodo;Total|Lugo;2020;9", "births") == [
        "27 2019 8 revised, twice",
        "27 2020 9",
    ]


def test_two_imports_at_once_lose_nothing(importer, monkeypatch):
    """The first is held between reading the folder and writing it, until the second has had its chance."""
    for year in (2019, 2020):
        (importer.path / f"{year}.csv").write_text(f"Provincias;Periodo;Total\nLugo;{year};9")

    def run(year):
        import_files([importer.path / f"{year}.csv"], importer.folder, Request("births"))

    second, has_had_its_chance = threading.Thread(target=run, args=[2020]), threading.Event()
    write_table = job.write_table

    def write_late(*arguments):
        if threading.current_thread() is not second:
            second.start()
            assert has_had_its_chance.wait(60)
        written = write_table(*arguments)
        has_had_its_chance.set()
        return written

    monkeypatch.setattr(job, "write_table", write_late)
    monkeypatch.setattr(job.Progress, "step", lambda _, text: "waiting" in text and has_had_its_chance.set())
    run(2019)
    second.join()
    assert importer.rows("births") == ["27 2019 9", "27 2020 9"]
    assert sorted(path.name for path in importer.folder.iterdir()) == ["areas.csv", "births.csv", "births.csv.bak"]


def test_a_slow_step_is_told_on_stderr(capsys, monkeypatch):
    monkeypatch.setattr(progress, "EVERY_SECONDS", 0.001)
    with progress.Progress() as slow:
        slow.step("reading a large file")
        while "reading a large file" not in (printed := capsys.readouterr()).err:
            assert not printed.out


def test_the_folders_suppressed_counts_stay(importer):
    importer.has(births="area_code,year,count|27,2018,<5|27,2019,<5")
    written = importer.written("Provincias;Periodo;Total|Lugo;2019;3|Lugo;2020;9", "births")
    assert written == ["27 2018 <5", "27 2019 3", "27 2020 9"]
