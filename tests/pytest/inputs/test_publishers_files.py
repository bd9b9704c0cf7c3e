"""Real files of INE, IGE and other offices give the figures that they publish."""

import shutil

import pandas as pd
import pytest

pytestmark = pytest.mark.external


@pytest.fixture
def imported(shared, tmp_path, poboa):
    """Import a file twice into a folder with only Spain's or Galicia's areas, and return the table."""

    def run(name, table, geography="spain", country=None):
        for path in (shared / "data" / geography).glob("area*"):
            shutil.copyfile(path, tmp_path / path.name)
        if country:
            for path in tmp_path.glob("area*"):
                path.unlink()
            (tmp_path / "areas.csv").write_text(f"area_code,name,level,parent_code\n{country},country,\n")
        command = ("import", shared / "formats" / name, "--as", table, "--data", tmp_path)
        poboa(*command)
        written = (tmp_path / f"{table}.csv").read_bytes()
        assert "0 rows added, 0 replaced" in poboa(*command)
        assert (tmp_path / f"{table}.csv").read_bytes() == written
        return pd.read_csv(tmp_path / f"{table}.csv", dtype=dict.fromkeys(["area_code", "origin", "destination"], str))

    return run


def test_the_register_in_pc_axis(imported):
    rows = imported("ine_padron_municipios_2018.px", "population", "galicia")
    assert (rows["area_code"].nunique(), rows["count"].sum()) == (313, 2_701_743)
    assert rows[["date", "source"]].drop_duplicates().to_numpy().tolist() == [["2018-01-01", "register"]]


def test_dates_in_words_and_two_open_groups(imported):
    rows = imported("ine_9663_spain_sex_age.px", "population")
    totals = rows.groupby("date")["count"].sum()
    assert (len(totals), round(totals["2018-07-01"])) == (34, 46_733_038)
    assert totals.between(41e6, 47e6).all()
    assert set(rows.loc[rows["age_to"].isna(), "age_from"]) == {100, 105}


def test_tabs_with_a_blank_year_and_a_province(imported):
    rows = imported("ine_2868_tabs.csv", "population", "galicia")
    latest = rows[rows["date"] == "2024-01-01"].groupby("area_code")["count"].sum()
    assert latest["15030"] == 249_261
    assert latest["15"] == latest.drop("15").sum()
    assert "1997-01-01" not in set(rows["date"])


def test_semicolons_with_two_area_columns(imported):
    rows = imported("ine_68065_semicolons.csv.xz", "population", "galicia")
    assert rows.loc[rows["date"] == "2024-01-01", "count"].sum() == 2_705_833


def test_the_json_service(imported):
    deaths = imported("ine_6545_deaths.json", "deaths").groupby(["area_code", "year"])["count"].sum()
    assert (deaths["ES", 2024], deaths["15", 2024]) == (436_118, 13_198)
    assert deaths["ES"].index.tolist() == list(range(1975, 2025))  # One year has no status, but has its figures.


def test_a_workbook_with_blocks(imported):
    rows = imported("ine_immigration_2008_2021.xlsx", "migration")
    assert rows.groupby(["origin", "destination", "year"])["count"].sum()["abroad", "ES", 2021] == 528_856


def test_galicia_is_not_castellon(imported):
    births = imported("ige_57_births_excerpt.csv", "births").set_index("area_code")["count"]
    assert (births["15030"], births["ES11"]) == (1_514, 13_556)
    assert not {"12", "15026"} & set(births.index)


def test_a_numbered_label_is_a_comarca_and_a_plain_one_a_province(imported):
    moves = imported("ige_10616_moves_excerpt.csv", "migration").set_index(["origin", "destination"])["count"]
    assert (moves["15", "15"], moves["15", "1506"], moves["15", "1510"]) == (23_345, 8_972, 153)
    assert len(moves) == 12


def test_an_old_workbook_with_unnamed_axes(imported):
    moves = imported("ine_moves_between_provinces.xls", "migration").set_index(["origin", "destination", "year"])
    assert round(moves["count"]["02", "03", 2015], 2) == 464.76
    assert len(moves) == 52 * 51 * 3 and moves.index.levels[0].str.fullmatch(r"\d\d").all()


def test_a_nordic_offices_pc_axis(imported):
    rows = imported("greenland_population.px", "population", country="GL,Greenland")
    assert rows.groupby(["date", "sex"])["count"].sum()["2023-01-01"].to_dict() == {"M": 29_871, "F": 26_738}


def test_eurostats_labelled_csv(imported):
    rows = imported("eurostat_demo_pjan.csv", "population", country="NL,Netherlands")
    assert rows.loc[rows["date"] == "2016-01-01", "count"].sum() == 16_979_120
    assert set(rows.loc[rows["age_to"].isna(), "age_from"]) == {100}


@pytest.fixture(scope="module")
def published_deaths(shared):
    deaths = pd.read_csv(shared / "data" / "spain" / "deaths.csv.gz", dtype={"area_code": str, "status": str})
    return deaths[(deaths["area_code"] == "27") & deaths["age_from"].isna()].set_index(["year", "sex"])["count"]


@pytest.mark.parametrize("year", [1998, 2008, 2011])
def test_records_of_deaths(imported, published_deaths, year):
    rows = imported(f"microdata/deaths_{year}_lugo.txt.gz", "deaths", "galicia")
    deaths = rows.groupby(["area_code", "year", "sex"])["count"].sum()
    assert deaths["27", year].to_dict() == published_deaths[year].to_dict()
    assert 0 < deaths["27028"].sum() < deaths.drop("27").sum() < 0.5 * deaths["27"].sum()


def test_records_of_moves(imported):
    rows = imported("microdata/evr_2016_excerpt.txt.gz", "migration")
    of_provinces = rows[rows["destination"].str.len() == 2]
    ends = of_provinces[["origin", "destination"]].isin(["15", "27", "32", "36"])
    assert (of_provinces["count"].sum(), of_provinces["count"][ends.any(axis=1)].sum()) == (73_677, 696)
    assert "abroad" not in set(rows["destination"])


def test_records_of_the_register(imported):
    rows = imported("microdata/padron_2016_albacete.txt.gz", "population")
    assert rows.groupby(["area_code", "date", "source"])["count"].sum().to_dict() == {
        ("02", "2016-01-01", "register"): 392_118
    }
