"""The report of a result unlike the default: synthetic, with other names and levels, and with its own boundaries."""

import json

import duckdb
import pytest
from report_pages import check_every_view, download, go, shows

from poboa.cli import main
from poboa.outputs.report.writing import write_report

pytestmark = pytest.mark.xdist_group("report")

MARKUP = '=1+1</script><!--<b id="intruder">$title</b>'
WHOLE = [
    "main.areas",
    "main.area_groups",
    "main.build_info",
    "main.input_findings",
    "main.population_estimates",
    "main.published_estimates",
    "stages.account_flows",
    "stages.account_years",
    "stages.reporting_areas",
    "stages.stg_areas",
    "stages.stg_assumptions",
]
BY_SCENARIO = ["indicators", "migration_flows", "published_indicators", "published_projection"]


@pytest.fixture(scope="module")
def other(galicia, tmp_path_factory):
    """The default result with two scenarios, under other names, and with made-up intervals for one area."""
    out = tmp_path_factory.mktemp("other")
    with duckdb.connect(out / "poboa.duckdb") as copy:
        copy.execute(f"attach '{galicia / 'poboa.duckdb'}' as built (read_only); create schema stages")
        for table in WHOLE:
            copy.execute(f"create table {table} as from built.{table}")
        for table in BY_SCENARIO:
            copy.execute(f"create table {table} as from built.{table} where scenario in ('observed', 'central')")
            copy.execute(
                f"insert into {table} select * replace ('twin' as scenario) from {table} where scenario = 'central'"
            )
        copy.execute("update stages.reporting_areas set name = 'Place ' || area_code")
        copy.execute("update stages.reporting_areas set level = 'parish' where level = 'concello'")
        copy.execute("update stages.reporting_areas set name = ? where area_code = '15'", [MARKUP])
        copy.execute("update build_info set value = ? where key in ('name', 'credits')", [MARKUP])
        copy.execute("update build_info set value = 'true' where key = 'synthetic'")
        copy.execute(
            """
            update published_indicators set population = population + 7 where scenario = 'twin';
            create table projection_intervals as
            select
                scenario, area_code, year, 'total' as age_group,
                1000000.4 as lower, 1299999.6 as upper, 'borrowed' as basis, year >= 2036 as is_extrapolated
            from indicators where scenario = 'central' and area_code = '15'
            """
        )
    return out


@pytest.fixture(scope="module")
def other_report(other):
    return write_report(other).rename(other / "plain.html")


def test_names_stay_text_on_the_page_and_in_a_file(visit, other_report):
    page = visit(other_report, "area=15")
    shows(page, "#name", MARKUP)
    page.fill("#search", "intruder")
    assert MARKUP in page.inner_text("#matches")
    for view in ("migration", "comparison"):
        go(page, f"area=27&view={view}")
        assert "intruder" in page.inner_text("#panel")
        assert page.locator("#intruder").count() == 0
    assert f"'{MARKUP}" in [row["name"] for row in download(page)]


def test_synthetic_data_say_so_and_real_data_do_not(visit, other_report, report):
    page = visit(other_report)
    assert page.inner_text("#synthetic").startswith("SYNTHETIC DATA")
    assert download(page)[0]["source"].startswith("SYNTHETIC DATA")
    assert "SYNTHETIC" not in visit(report).inner_text("body")


def test_galicias_codes_under_other_names_get_every_view_but_no_map(visit, other_report):
    page = visit(other_report)
    assert page.is_hidden("#map")
    check_every_view(page, "area=15030")
    shows(page, ".level", "parish · 15030")


def test_a_borrowed_interval_is_drawn_and_says_so(visit, other_report):
    page = visit(other_report, "area=15")
    shows(page, "#last-interval", "1,000,000 \N{EN DASH} 1,300,000*")
    assert page.locator("#panel [aria-label=area] path").count() == 1
    assert "calibrated on other data" in page.inner_text("#panel")
    assert "From 2036 it is extrapolated" in page.inner_text("#panel")
    go(page, "area=27")
    assert "interval" not in page.inner_text("body")


def test_choosing_a_scenario_changes_the_figures(visit, other_report):
    page = visit(other_report)
    central = int(page.inner_text("#last-population").replace(",", ""))
    page.select_option("#scenario", label="twin")
    shows(page, "#last-population", f"{central + 7:,}")


def test_geojson_in_metres_gives_a_map_of_merged_areas(visit, other, database, tmp_path):
    query = "select area_code from areas where level = 'concello' order by parent_code, area_code"
    features = []
    for index, (code,) in enumerate(database.execute(query).fetchall()):
        x, y = 500_000 + index % 20 * 1000, 4_700_000 - index // 20 * 1000
        ring = [[x, y], [x + 1000, y], [x + 1000, y + 1000], [x, y + 1000], [x, y]]
        geometry = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "properties": {"area_code": code}, "geometry": geometry})
    file = tmp_path / "squares.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    assert main(["report", "--out", str(other), "--boundaries", str(file)]) == 0

    page = visit(other / "report" / "index.html")
    page.click(".areas [data-area='32054']")
    shows(page, "#name", "Place 32054")
    go(page, "level=province")
    assert page.get_attribute(".areas [data-area='27']", "d").count("M") == 1
