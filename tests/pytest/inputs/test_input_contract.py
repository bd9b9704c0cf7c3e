"""What a sound folder gives, and what the validator says of each kind of mistake."""

import hashlib
from pathlib import Path

import pytest

from poboa.inputs import InputError, read_description, read_folder

AREAS = "area_code,name,level,parent_code\nT,Terra,country,\n01,A,province,T\n02,B,province,T\n"
HEADERS = {
    "areas": AREAS,
    "area_groups": "group_code,name,kind,area_code\n",
    "area_changes": "old_code,new_code,date\n",
    "population": "area_code,date,sex,age_from,age_to,birth_year,count\n02,2020-01-01,,,,,1\n",
    "births": "area_code,year,semester,month,status,count\n",
    "deaths": "area_code,year,sex,age_from,age_to,birth_year,count\n",
    "migration": "origin,destination,year,count\n",
    "net_migration": "area_code,year,count\n",
    "fixed_population": "area_code,date,count\n",
    "schedules": "schedule,year,sex,age_from,age_to,rate,ax\n",
    "controls": "measure,area_code,year,count\n",
    "assumptions": "scenario,measure,year,nationality,kind,value\n",
}
# The table, the rows added to it (the last is at fault), and what the message says.
MISTAKES = [
    ("areas", "02,Again,province,T", "repeats row 4"),
    ("areas", "U,Other,country,", "There must be one root"),
    ("areas", "03,C,province,X", "parent_code 'X' is not an area"),
    ("areas", "03,C,province,03", "go round in a circle"),
    ("areas", "03,C,town,T", "other areas as far from the root are 'province'"),
    ("areas", "abroad,C,province,T", "is reserved"),
    ("areas", "03,,province,T", "name is blank"),
    ("area_groups", "G,G,zone,01 G,G,zone,T", "members' level of group 'G' is 'country' here and 'province' above"),
    ("area_groups", "G,G,zone,01 G,H,zone,02", "name of group 'G'"),
    ("area_groups", "02,G,zone,01", "is also an area's code"),
    ("area_groups", "anywhere,G,zone,01", "is reserved"),
    ("area_groups", "G,G,zone,09", "'09' is not an area"),
    ("area_changes", "01,02,2013-06-06", "is still in areas"),
    ("area_changes", "08,08,2013-06-06", "go round in a circle"),
    ("area_changes", "08,09,2013-06-06", "new_code '09' is not an area"),
    ("area_changes", "08,01,2013-06-06 08,01,2013-06-06", "repeats row 2"),
    ("area_changes", "08,02,2014-06-06 08,01,2013-06-06", "Give all the parts of one split the same date"),
    ("area_changes", "08,01,2013-06-06 08,T,2013-06-06", "areas of different levels"),
    ("births", "01,2019/21,,,,1", "is not one year"),
    ("population", "01,2020,,,,,1", "For 1 January, write 2020-01-01"),
    ("population", "01,2020-02-30,,,,,1", "not a day of the calendar"),
    ("population", "01,2020-01-01,F,0,4,,1 01,2020-01-01,F,10,,,1", "no row covers ages 5 to 9"),
    ("population", "01,2020-01-01,F,1,,,1", "no row covers age 0"),
    ("population", "01,2020-01-01,F,0,84,,1", "ages stop at 84"),
    ("population", "01,2020-01-01,F,0,,,1 01,2020-01-01,F,5,5,2015,1", "birth_year 2015 is not possible"),
    ("population", "01,2020-01-01,F,,,2000,1 01,2020-01-01,F,,,2002,1", "no row covers birth year 2001"),
    ("births", "01,2019,,,,-3", "count '-3' is negative"),
    ("births", "01,2019,,,,inf", "is not a number"),
    ("births", "01,2019,,,,1e999", "outside the limits"),
    ("births", "01,20190,,,,3", "outside the limits of 1900 to 2200"),
    ("births", "01,2019.5,,,,3", "is not a whole number"),
    ("births", "01,2019,1,7,,3", "month 7 is not in semester 1"),
    ("births", "01,2019,,13,,3", "outside the limits of 1 to 12"),
    ("births", "01,2019,,,provisonal,3", "Did you mean 'provisional'?"),
    ("births", "01,2019,,,,3 01,2019,,,provisional,4", "repeats row 2 (area_code 01, year 2019)"),
    ("births", "01,2019,,3,,3 01,2019,1,3,,3", "repeats row 2"),
    ("births", "Río,2019,,,,3", "Did you mean '02'?"),
    ("births", "abroad,2019,,,,3", "is not an area or a group"),
    ("deaths", "01,2019,X,,,,3", "is not a sex"),
    ("deaths", "01,2019,M,9,5,,3", "age_from 9 is above age_to 5"),
    ("deaths", "01,2019,M,,5,,3", "age_from is blank"),
    ("deaths", "01,2019,M,85,999,,3", "leave age_to blank"),
    ("deaths", "01,2019,M,5,5,2012,3", "birth_year 2012 is not possible"),
    ("deaths", "01,2019,M,,,2020,3", "birth_year 2020 is not possible"),
    ("migration", "abroad,anywhere,2019,3", "touches no area"),
    ("migration", "abrod,01,2019,3", "Did you mean 'abroad'?"),
    ("schedules", "fertility,2019,F,30,30,85.2,", "not per thousand"),
    ("schedules", "mortality,2019,F,30,30,,", "rate is blank"),
    ("schedules", "mortality,2019,F,30,30,0.1,2.5", "longer than the age group"),
    ("controls", "birth,01,2030,3", "Did you mean 'births'?"),
    ("controls", "internal_in,T,2030,3", "is alone in its level"),
    ("assumptions", "observed,immigration,2030,,,3", "reserved for the past"),
    ("assumptions", ",immigration,2030,,ratio,-3", "use kind difference"),
    ("assumptions", ",internal_migration,2030,,,3", "Set kind to ratio"),
    ("assumptions", ",emigration_male_share,2030,,,52", "is not a share"),
    ("assumptions", ",life_expectancy,2030,foreign,,85", "has no nationality"),
]


@pytest.mark.parametrize(("table", "rows", "message"), MISTAKES)
def test_a_mistake_is_told_once_with_its_file_and_row(problems, table, rows, message):
    lines = [*HEADERS[table].splitlines(), *rows.split()]
    [problem] = problems(**{table: "\n".join(lines)})
    assert problem.startswith(f"{table}.csv, row {len(lines)}: ")
    assert message in problem


def test_internal_moves_are_controlled_for_areas_and_not_for_groups(problems):
    [problem] = problems(
        area_groups=HEADERS["area_groups"] + "G,G,zone,01",
        controls=HEADERS["controls"] + "internal_out,01,2030,3\ninternal_out,G,2030,3",
    )
    assert problem.startswith("controls.csv, row 3: ") and "is a group" in problem


@pytest.mark.parametrize(
    ("table", "rows"),
    [
        ("population", "01,2011-11-01,F,0,,,5 01,2011-11-01,F,5,5,2006,1 01,2011-11-01,F,5,5,2005,1"),
        ("population", "01,2020-01-01,F,,,2000,1 01,2020-01-01,F,,,2001,1"),
        ("population", "01,2020-01-01,F,0,4,, 01,2020-01-01,F,5,,,1"),
        ("deaths", "01,2019,M,112,112,1906,1 01,2019,M,112,112,1907,1"),
        ("migration", "01,01,2019,3 01,anywhere,2019,3"),
        ("schedules", "migration,2019,,0,,0.01,"),
        ("assumptions", "low,immigration,2030,foreign,difference,-300"),
    ],
)
def test_what_the_contract_allows_passes(read, table, rows):
    lines = [*HEADERS[table].splitlines(), *rows.split()]
    assert len(read(**{table: "\n".join(lines)}).tables[table]) == len(lines) - 1


def test_every_table_has_all_of_its_columns_and_defaults(folder):
    result = read_folder(folder)
    assert list(result.tables) == list(HEADERS)
    assert result.tables["population"].dtypes.astype(str).to_dict() == {
        **dict.fromkeys(["area_code", "sex", "source", "status", "file"], "str"),
        **dict.fromkeys(["age_from", "age_to", "birth_year"], "Int64"),
        **{"date": "datetime64[us]", "count": "float64", "line": "int64"},
    }
    assert result.tables["population"].loc[0, ["source", "status"]].tolist() == ["estimate", "definitive"]
    assert result.tables["migration"].empty and "nationality" in result.tables["migration"]
    assert result.hashes["births.csv"] == hashlib.sha256((folder / "births.csv").read_bytes()).hexdigest()
    assert result.notes == []


def test_old_codes_stay_as_they_are_through_a_chain_of_mergers(read, problems):
    changes = HEADERS["area_changes"] + "a,b,2001-01-01\nb,c,2002-01-01\n"
    result = read(area_changes=changes + "c,01,2003-01-01", population="area_code,date,count\na,2000-01-01,1")
    assert result.tables["population"]["area_code"].tolist() == ["a"]
    assert sum("circle" in problem for problem in problems(area_changes=changes + "c,a,2003-01-01")) == 3


def test_each_depth_needs_its_own_level_name(problems):
    assert "also names a level above it" in problems(areas=AREAS + "011,C,province,01")[0]


def test_a_level_needs_a_known_count_at_or_below_it(problems):
    [problem] = problems(population="area_code,date,count\nT,2020-01-01,5\n01,2020-01-01,\n")
    assert "has no count for level 'province'" in problem


def test_assumptions_take_no_groups(problems):
    groups = HEADERS["area_groups"] + "G,G,zone,01"
    [problem] = problems(area_groups=groups, assumptions="measure,area_code,year,value\nimmigration,G,2030,3")
    assert "take no groups" in problem


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("area_code,yeer,count", "unknown column 'yeer'. Did you mean 'year'?"),
        ("area_code,year,age,count", "two columns, age_from and age_to"),
        ("area_code,year,age_from,count", "the column age_to is missing"),
        ("area_code,year,ano,count", "are both year"),
        ("area_code,year", "the column count is missing"),
    ],
)
def test_a_wrong_header_suggests_the_right_one(problems, header, message):
    [problem] = problems(births=header + "\n")
    assert problem.startswith("births.csv, row 1: ") and message in problem


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("migrations.csv", "Save it as migration.csv"),
        ("nacementos.csv", "Save it as births.csv"),
        ("controls.xls", "Save it as controls.csv"),
        ("births.xlsx", "second file for births"),
        ("dataset.yaml", "Rename it dataset.yml"),
    ],
)
def test_a_file_that_would_be_passed_over_is_an_error(folder, problems, name, message):
    (folder / name).touch()
    [problem] = problems()
    assert message in problem


def test_all_problems_come_at_once_and_few_of_a_kind_are_printed(folder, read):
    (folder / "population.csv").unlink()
    rows = "".join(f"X{i},2019,1\n" for i in range(300))
    with pytest.raises(InputError) as raised:
        read(births=f"area_code,year,count\n{rows}01,2019,-1\n", dataset="region: Z\n")
    assert raised.value.total == 303
    assert {problem.file for problem in raised.value.problems} == {"births.csv", "population.csv", "dataset.yml"}
    assert "births.csv: and 295 more of this kind" in str(raised.value)
    assert len(str(raised.value).splitlines()) == 10


def test_a_given_file_replaces_the_folders_own(folder, tmp_path):
    (folder / "controls.csv").write_text("not read")
    (tmp_path / "other.csv").write_text(HEADERS["controls"] + "births,T,2030,3")
    result = read_folder(folder, controls=tmp_path / "other.csv")
    assert result.tables["controls"]["file"].tolist() == ["other.csv"]
    assert "controls.csv" not in result.hashes
    with pytest.raises(InputError, match="there is no file"):
        read_folder(folder, controls=tmp_path / "absent.csv")


def test_the_description_has_defaults_and_keeps_codes_as_written(folder, read):
    assert read_description(folder).name == "tiny"
    description = read(dataset="name: NO\nregion: 01\ncredits: Us\nsynthetic: true\nsettings: {horizon: 5}").description
    assert (description.name, description.region, description.credits) == ("NO", "01", ["Us"])
    assert description.synthetic and description.settings == {"horizon": 5}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name: A\nregoin: T", "row 2: unknown key 'regoin'. Did you mean 'region'?"),
        ("name: A\nname: B", "row 2: the key 'name' is repeated"),
        ("credits:\n  - Fonte: IGE", "quotes around any that has a colon"),
        ("settings: 5", "must be indented lines"),
        ("name: [", "is not valid YAML"),
        ("- a", "must be lines of"),
        ("name: &a x\nregion: *a", "alias"),
    ],
)
def test_a_wrong_description_is_refused(problems, text, message):
    [problem] = problems(dataset=text)
    assert problem.startswith("dataset.yml") and message in problem


def test_the_default_folder_passes():
    population = read_folder(Path(__file__).parents[3] / "data" / "galicia").tables["population"]
    assert population.query("source == 'census' and date.dt.year == 2025")["count"].sum() == 2_714_741


@pytest.mark.external
def test_spain_passes_with_its_controls(shared):
    folder = shared / "data" / "spain"
    result = read_folder(folder, controls=folder / "controls_ine_2024.csv.gz")
    assert result.notes == []
    assert result.tables["controls"]["year"].max() == 2074
