"""`poboa init` and `poboa check`."""

from poboa.inputs import read_folder


def test_init_writes_a_sound_folder_labelled_synthetic(poboa, tmp_path):
    folder = tmp_path / "a new {{ folder }}"
    assert "synthetic" in poboa("init", folder)
    assert read_folder(folder).description.synthetic
    report = poboa("check", "--data", folder)
    assert "(synthetic figures)" in report and "No problems found." in report


def test_init_overwrites_nothing(poboa, folder):
    before = (folder / "areas.csv").read_bytes()
    assert "not an empty folder" in poboa("init", folder, status=1)
    assert (folder / "areas.csv").read_bytes() == before


def test_check_shows_the_detail_of_each_level_and_year(poboa, folder):
    rows = "01,2015,,,,1\n01,2016,,,,1\n01,2018,,,,1\n01,2019,,,,\nT,2019,F,30,30,1\n"
    (folder / "births.csv").write_text("A title\narea_code,year,sex,age_from,age_to,count\n" + rows)
    lines = [" ".join(line.split()) for line in poboa("check", "--data", folder).splitlines()]
    assert [line for line in lines if line.startswith("births ")] == [
        "births country 2019 1 of 1 single ages, sex",
        "births province 2015-2016, 2018 1 of 2 no ages",
    ]
    assert "births.csv, row 1: 1 row(s) above the header were skipped as a title." in lines


def test_check_tells_of_settings_and_tables_together(poboa, folder):
    (folder / "dataset.yml").write_text("settings:\n  horizont: 5\n")
    (folder / "births.csv").write_text("area_code,year,count\n01,2019,-1\n")
    message = poboa("check", "--data", folder, status=1)
    assert "2 problems" in message and "'horizont'" in message and "births.csv, row 2" in message


def test_check_reads_the_files_that_settings_name(poboa, folder):
    (folder / "control.csv").write_text("measure,area_code,year,count\nbirths,T,2030,-1\n")
    (folder / "dataset.yml").write_text("settings:\n  controls: control.csv\n  assumptions: absent.csv\n")
    message = poboa("check", "--data", folder, status=1)
    assert "2 problems" in message and "control.csv, row 2" in message and "absent.csv: there is no file" in message


def test_check_of_no_folder_says_how_to_start_one(poboa, tmp_path):
    assert "poboa init" in poboa("check", "--data", tmp_path / "absent", status=1)
