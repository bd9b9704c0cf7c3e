"""The default build's report in a browser, against its database."""

from urllib.parse import urlencode

import pytest
from report_pages import PHONE, VIEWS, check_every_view, download, go, shows

from poboa.outputs.report.writing import write_report

pytestmark = pytest.mark.xdist_group("report")

VIGO, SANTIAGO, LUGO_PROVINCE, CORUNA_COMARCA, CORUNA_AREA = "36057", "15078", "27", "1506", "A03"


def projected(database, code, year, scenario="central", where="true"):
    query = f"""
        select sum(population) from published_projection where area_code = ? and year = ? and scenario = ? and {where}
    """
    return database.execute(query, [code, year, scenario]).fetchall()[0][0]


def test_a_reader_finds_an_area_and_moves_the_slider(visit, report, database, years):
    base, last = years
    page = visit(report)
    page.fill("#search", "santiago de comp")
    page.keyboard.press("Enter")
    shows(page, "#name", "Santiago de Compostela")
    shows(page, "#base-population", f"{projected(database, SANTIAGO, base):,}")
    shows(page, "#last-population", f"{projected(database, SANTIAGO, last):,}")

    page.click("#tab-pyramid")
    page.focus("#year")
    for _ in range(4):
        page.keyboard.press("ArrowLeft")
    for total, sex in (("#total-men", "sex = 'M'"), ("#total-women", "sex = 'F'")):
        shows(page, total, f"{projected(database, SANTIAGO, last - 4, where=sex):,}")

    shared = visit(report, page.url.partition("#")[2])
    assert f"{last - 4}" in shared.inner_text("h2")
    assert shared.inner_text("main") == page.inner_text("main")


def test_each_interval_is_the_builds(visit, report, database, years):
    page = visit(report, f"area={CORUNA_AREA}")
    query = "select age_group, [lower, upper] from projection_intervals where area_code = ? and year = ?"
    bounds = dict(database.execute(query, [CORUNA_AREA, years[1]]).fetchall())
    assert page.inner_text("#last-interval").startswith("{:,.0f} \N{EN DASH} {:,.0f}".format(*bounds["total"]))
    for ages, expected in bounds.items():
        go(page, urlencode({"area": CORUNA_AREA, "ages": ages}))
        last = [row for row in download(page) if row["scenario"] == "central"][-1]
        assert [int(last["lower"]), int(last["upper"])] == pytest.approx(expected, abs=0.5)


def test_a_copied_link_names_what_was_left_to_defaults(visit, report, years):
    page = visit(report, "view=pyramid", locale="gl", permissions=["clipboard-read", "clipboard-write"])
    page.click("#link")
    shows(page, "#announcer", "Ligazón copiada")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == f"{report.as_uri()}#view=pyramid&area=ES11&lang=gl&year={years[1]}"


def test_the_pyramid_draws_the_published_groups_to_scale(visit, report, database, years):
    year = years[0] + 5
    page = visit(report, f"area={VIGO}&view=pyramid&year={year}")
    query = """
        select population from published_projection where area_code = ? and year = ? and scenario = 'central'
        order by sex desc, age_from
    """
    counts = [count for (count,) in database.execute(query, [VIGO, year]).fetchall()]
    widths = page.eval_on_selector_all("#panel svg[role=img] rect", "bars => bars.map(bar => bar.width.baseVal.value)")
    assert [width * max(counts) / max(widths) for width in widths] == pytest.approx(counts, abs=0.1)
    base = sum(int(row["men_base"]) + int(row["women_base"]) for row in download(page))
    assert base == projected(database, VIGO, years[0])


def test_dragging_and_playing_the_slider(visit, report, years):
    page = visit(report, f"area={VIGO}&view=pyramid")
    box = page.locator("#year").bounding_box()
    middle = box["y"] + box["height"] / 2
    page.mouse.move(box["x"] + box["width"] - 5, middle)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 2, middle, steps=3)
    assert page.inner_text(".slider output") in page.inner_text("h2")
    assert int(page.inner_text(".slider output")) < years[1]
    page.mouse.up()
    assert f"year={page.inner_text('.slider output')}" in page.get_attribute("#lang-gl", "href")

    go(page, f"area={VIGO}&view=pyramid&year={years[1] - 2}")
    page.click("#play")
    shows(page, "h2", f"Population by sex and age in {years[1]}")


def test_search_ignores_accents_and_tells_namesakes_apart(visit, report):
    page = visit(report)
    page.fill("#search", "CORUNA")
    assert page.locator("#matches small").all_inner_texts()[:3] == [
        "Concello · A Coruña",
        "Comarca · A Coruña",
        "Province · Galicia",
    ]
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    shows(page, ".level", f"Comarca · {CORUNA_COMARCA}")
    page.fill("#search", "area da cor")
    page.click("#match-0")
    shows(page, ".level", f"Dissemination area · {CORUNA_AREA}")
    page.fill("#search", "atlantis")
    shows(page, "#matches", "No place matches")
    page.go_back()
    shows(page, ".level", f"Comarca · {CORUNA_COMARCA}")


def test_the_map_has_every_level_and_chooses_by_mouse_and_keyboard(visit, report, database, years):
    page = visit(report)
    sizes = (
        "select level, count(distinct area_code) from indicators group by level having count(distinct area_code) > 1"
    )
    for level, size in database.execute(sizes).fetchall():
        go(page, f"level={level}")
        assert page.locator(".areas path").count() == size
    go(page, "level=province&lang=en")
    page.click(f".areas [data-area='{LUGO_PROVINCE}']")
    shows(page, "#name", "Lugo")
    first, last = (projected(database, LUGO_PROVINCE, year) for year in years)
    shows(page, "#map-readout strong", f"{last / first - 1:+.1%}".replace("-", "\N{MINUS SIGN}"))
    page.focus("#map-areas")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    shows(page, "#name", "Ourense")
    assert page.evaluate("document.activeElement.id") == "map-areas"
    assert "IGN" in page.inner_text("#map")


@pytest.mark.parametrize(
    ("locale", "tab", "marks"), [("gl-ES", "Poboación", ".,"), ("es-MX", "Población", ".,"), ("de", "Population", ",.")]
)
def test_the_browser_language_sets_words_and_numbers(visit, report, database, years, locale, tab, marks):
    page = visit(report, f"area={VIGO}", locale=locale)
    shows(page, "#tab-population", tab)
    shows(page, "#base-population", f"{projected(database, VIGO, years[0]):,}".replace(",", marks[0]))
    assert page.inner_text("#last-age")[2] == marks[1]
    page.click("#lang-gl")
    shows(page, "html[lang=gl] #tab-population", "Poboación")
    shows(page, "#name", "Vigo")


def test_the_population_file_has_every_scenario_and_the_credits(visit, report, database):
    page = visit(report, f"area={LUGO_PROVINCE}&lang=gl")
    rows = download(page)
    query = "select scenario, year::text, population::text from published_indicators where area_code = ?"
    expected = database.execute(query, [LUGO_PROVINCE]).fetchall()
    assert sorted((row["scenario"], row["year"], row["population"]) for row in rows) == sorted(expected)
    assert "IGE" in rows[0]["source"]
    page.select_option("#ages", "65+")
    page.wait_for_selector("#ages option[value='65+'][selected]", state="attached")
    last = download(page)[-1]
    assert int(last["population"]) == projected(
        database, LUGO_PROVINCE, last["year"], last["scenario"], "age_from >= 65"
    )


@pytest.mark.parametrize(
    ("view", "columns"),
    [
        ("components", ["births", "deaths", "natural_change", "net_migration"]),
        ("indicators", ["total_fertility_rate", "life_expectancy_male", "life_expectancy_female", "ageing_index"]),
    ],
)
def test_yearly_files_hold_the_published_indicators(visit, report, database, view, columns):
    rows = download(visit(report, f"area={LUGO_PROVINCE}&view={view}"))
    query = f"""
        select scenario, year, {", ".join(columns)} from published_indicators
        where area_code = ? and scenario in ('observed', 'central') and births is not null
    """
    found = [
        (row["scenario"], int(row["year"]), *(float(row[name]) for name in columns)) for row in rows if row[columns[0]]
    ]
    assert sorted(found) == sorted(database.execute(query, [LUGO_PROVINCE]).fetchall())


def test_migration_names_the_main_partners_and_loses_no_move(visit, report, database):
    page = visit(report, f"area={CORUNA_COMARCA}&view=migration")
    rows = download(page)
    query = """
        select origin, moves from migration_flows
        where scenario = 'observed' and year = ? and destination = ? and origin != destination order by moves desc
    """
    arrivals = dict(database.execute(query, [rows[0]["year"], CORUNA_COMARCA]).fetchall())
    shown = {row["other_end"]: int(row["arrivals"]) for row in rows}
    assert sum(shown.values()) == pytest.approx(sum(arrivals.values()))
    for origin in list(arrivals)[:5]:
        assert shown[origin] == pytest.approx(arrivals[origin])

    go(page, f"area={VIGO}&view=migration")
    page.click("#panel .note a")
    shows(page, ".level", "Comarca · 3610")


def test_a_group_leaves_out_the_moves_between_its_members(visit, report, database):
    rows = download(visit(report, f"area={CORUNA_AREA}&view=migration"))
    query = """
        with members as (select area_code from area_groups where group_code = ?)
        select sum(moves) from migration_flows
        where scenario = 'observed' and year = ? and origin in (from members) and destination not in (from members)
    """
    [(departures,)] = database.execute(query, [CORUNA_AREA, rows[0]["year"]]).fetchall()
    assert sum(int(row["departures"]) for row in rows) == pytest.approx(departures)


def test_the_comparison_sorts_an_areas_parts(visit, report, database, years):
    page = visit(report, f"area={LUGO_PROVINCE}&view=comparison&level=comarca")
    page.click("#sort-growth")
    page.wait_for_selector("[aria-sort=descending] #sort-growth")
    query = """
        select name from published_indicators
        where scenario = 'central' and area_code in (select area_code from areas where parent_code = ?)
        group by name order by arg_max(population, year) / arg_min(population, year) desc
    """
    names = [name for (name,) in database.execute(query, [LUGO_PROVINCE]).fetchall()]
    assert page.locator("#panel tbody a").all_inner_texts() == names
    assert [row["name"] for row in download(page)] == names


def test_sources_tell_observed_from_derived(visit, report):
    """The default data give a province's births, but not its mothers' ages, and its ages only in 2025."""
    page = visit(report, f"area={LUGO_PROVINCE}&view=sources")
    basis = {(row["subject"], row["year"]): row["basis"] for row in download(page)}
    asked = [("births", "2024"), ("birth_ages", "2024"), ("age_groups", "2025"), ("age_groups", "2024")]
    assert [basis[key] for key in asked] == ["observed", "derived", "observed", "derived"]
    assert page.locator("[data-subject=age_groups] .observed").count() == 1


def test_the_tab_key_reaches_every_view_and_the_focus_stays(visit, report):
    page = visit(report)
    reached = []
    while "tab-sources" not in reached and len(reached) < 30:
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.id"))
    assert {"search", "lang-gl", *(f"tab-{view}" for view in VIEWS)} <= set(reached)
    page.keyboard.press("Enter")
    page.wait_for_selector("#tab-sources[aria-current]:focus")


def test_a_link_with_unknown_options_shows_the_defaults(visit, report, years):
    page = visit(report, "area=constructor&view=pyramid&year=1066&scenario=x&lang=fr&level=y&map=z")
    shows(page, "#name", "Galicia")
    shows(page, "h2", f"Population by sex and age in {years[1]}")


@pytest.mark.parametrize(("language", "code"), [("gl", "ES11"), ("es", CORUNA_AREA), ("en", "27035")])
def test_every_view_fits_a_phone(visit, report, language, code):
    check_every_view(visit(report, **PHONE), f"area={code}&lang={language}")


@pytest.mark.external
def test_spain_opens_on_galicia_and_its_map(visit, spain, tmp_path):
    (tmp_path / "poboa.duckdb").symlink_to(spain / "poboa.duckdb")
    page = visit(write_report(tmp_path))
    shows(page, "#name", "Galicia")
    assert page.locator(".areas path").count() == 313
    for code in ("ES", "28", VIGO):
        check_every_view(page, f"area={code}")
        assert ("does not cover" in page.inner_text("#map")) == (code != VIGO)
