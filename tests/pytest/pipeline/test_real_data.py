"""The published figures of Galicia and Spain."""

import shutil

import duckdb
import numpy as np
import pandas as pd
import pytest
import yaml
from worlds import column, indicator, one

import poboa
from poboa.method.ages import by_cohort, last_cohorts, next_ages, triangle_exposure, with_newborn
from poboa.method.step import Rates, Targets, cohort_step

pytestmark = pytest.mark.slow


SHIPPED = "low,high,no_migration"


def opened(out):
    return duckdb.connect(out / "poboa.duckdb", read_only=True)


@pytest.fixture(scope="module")
def provinces(shared, tmp_path_factory):
    """The Spain folder without Galicia's small areas."""
    source, folder = shared / "data" / "spain", tmp_path_factory.mktemp("provinces")
    areas = pd.read_csv(source / "areas.csv", dtype=str)
    merged = pd.read_csv(source / "area_changes.csv", dtype=str)["old_code"]
    small = {*areas.query("level in ('comarca', 'concello')")["area_code"], *merged}
    for name in ("areas", "area_groups", "population", "births", "deaths", "migration", "schedules"):
        [file] = source.glob(f"{name}.csv*")
        rows = pd.read_csv(file, dtype=str)
        is_small = rows.filter(["area_code", "origin", "destination"]).isin(small).any(axis=1)
        rows[~is_small].to_csv(folder / f"{name}.csv", index=False)
    about = yaml.safe_load((source / "dataset.yml").read_text(encoding="utf-8"))
    del about["settings"]["grouped_levels"]
    (folder / "dataset.yml").write_text(yaml.safe_dump(about), encoding="utf-8")
    return folder


def test_galicia_has_its_published_figures(galicia):
    with opened(galicia) as result:
        levels = "select sum(population) from population_estimates where reference_date = '2025-01-01' group by level"
        assert column(result, levels) == pytest.approx([2_714_741] * 4, abs=0.001)
        fertility, men, women = one(
            result,
            "select total_fertility_rate, life_expectancy_male, life_expectancy_female from indicators "
            "where area_code = 'ES11' and scenario = 'observed' and year = 2024",
        )
        assert fertility == pytest.approx(0.958, abs=0.01)
        assert (men, women) == pytest.approx((81.23, 86.86), abs=0.3)
        areas = (
            "select count(distinct area_code) from population_projection where year = 2040 group by level order by 1"
        )
        assert list(column(result, areas)) == [1, 4, 53, 313]
        assert (
            one(result, "select min(reference_date)::text from population_estimates where level = 'concello'")
            == "2011-01-01"
        )


def test_galicia_fits_no_trend_to_derived_detail(galicia):
    with opened(galicia) as result:
        assert (
            one(result, "select count(*) from fitted_parameters where model like 'fertility%' and parameter = 'b'") == 0
        )
        assert np.ptp(indicator(result, "total_fertility_rate", "ES11")) < 1e-9
        assert (np.diff(indicator(result, "life_expectancy_female", "ES11")) > 0).all()


def test_no_small_area_stops_ageing(galicia):
    """Negueira de Muñiz has women of 75-79 and none of 80-84, from which R alone would be zero."""
    with opened(galicia) as result:
        assert one(result, "select min(ageing_share) from stages.ageing_shares where age_from between 5 and 85") > 0.08


def test_comarca_pairs_sum_to_the_pairs_of_provinces(galicia):
    query = """
        with pairs as (from migration_flows where scenario = 'central' and origin != destination)
        select max(abs(summed.moves - pairs.moves)), count(*)
        from (
            select a.parent_code as origin, b.parent_code as destination, year, sum(moves) as moves
            from pairs join areas a on origin = a.area_code join areas b on destination = b.area_code
            where pairs.level = 'comarca' group by all
        ) as summed join pairs using (origin, destination, year)"""
    with opened(galicia) as result:
        assert one(result, query) == pytest.approx((0, 12 * 15), abs=0.001)


def test_comarcas_keep_their_shares_of_the_provinces_emigration(galicia):
    query = """select max(share) - min(share) from (
        select area_code, moves / sum(moves) over (partition by parent_code, year) as share
        from stages.projected_flows join areas using (area_code)
        where scenario = 'central' and level = 'comarca' and channel = 'abroad' and direction = 'out'
    ) group by area_code"""
    with opened(galicia) as result:
        assert column(result, query).max() < 0.001


def test_published_estimates_keep_the_census_and_the_oldest(galicia):
    with opened(galicia) as result:
        large = column(result, "select distinct name from published_estimates_single_age")
        assert len(large) == 7
        assert "Vigo" in large
        oldest = (
            "select sum(population) from {} where level = 'concello' and reference_date = '2025-01-01' and {} = 100"
        )
        assert one(result, oldest.format("published_estimates", "age_from")) == pytest.approx(
            one(result, oldest.format("population_estimates", "age")), abs=1
        )
        assert (
            one(result, "select count(distinct area_code) from published_projection where level = 'dissemination_area'")
            == 20
        )


def test_the_api_projects_a_new_scenario_from_a_finished_build(galicia):
    with opened(galicia) as result:
        central = result.sql("from population_projection where scenario = 'central'").df()
    same = poboa.run_scenario(galicia, name="central")
    pd.testing.assert_frame_equal(same, central, check_dtype=False)
    path = {"measure": "immigration", "area_code": "36057", "year": 2025, "kind": "difference", "value": 1000}
    vigo = poboa.run_scenario(galicia, [path]).query("area_code == '36057' and year == 2026")["population"].sum()
    assert vigo - central.query("area_code == '36057' and year == 2026")["population"].sum() == pytest.approx(
        1000, rel=0.05
    )
    with pytest.raises(poboa.PoboaError, match="immigraton"):
        poboa.run_scenario(galicia, [path | {"measure": "immigraton"}])


def test_refined_and_the_shipped_scenarios_pass_every_data_test_on_galicia(build, pytestconfig):
    session = build(pytestconfig.rootpath / "data" / "galicia", method="refined", scenarios=SHIPPED, horizon=6)
    assert one(session, "select count(distinct age_from) from population_projection where level = 'concello'") == 101
    totals = [indicator(session, "population", "ES11", name)[-1] for name in ("no_migration", "low", "central", "high")]
    assert totals == sorted(totals)


@pytest.mark.external
def test_spain_reaches_the_concellos_without_absurd_flows(spain):
    with opened(spain) as result:
        areas = (
            "select count(distinct area_code) from population_projection where year = 2040 group by level order by 1"
        )
        assert list(column(result, areas)) == [1, 52, 53, 313]
        assert indicator(result, "population", "ES11")[0] == pytest.approx(2_714_741, abs=0.01)
        leaving = (
            "select sum(emigration + internal_out) / sum(population_start) "
            "from estimate_components where level = 'province' group by area_code, year"
        )
        assert column(result, leaving).max() < 0.12


@pytest.mark.external
def test_refined_and_the_shipped_scenarios_pass_every_data_test_on_spain(shared, build):
    session = build(shared / "data" / "spain", method="refined", scenarios=SHIPPED, horizon=3)
    assert one(session, "select count(distinct scenario) from population_projection") == 4


@pytest.mark.external
@pytest.mark.parametrize(("edition", "years"), [("2010", (2009, 2019)), ("2012", (2012, 2022)), ("2016", (2016, 2031))])
def test_each_edition_has_its_own_base_and_horizon(shared, provinces, build, edition, years):
    """With correction 10: the 2016 text also names 2015 as its base, which would not give rates for 2016-2030."""
    session = build(shared / "data" / "spain" if edition == "2010" else provinces, edition=edition)
    assert one(session, "select min(year), max(year) from population_projection") == years
    assert one(session, "select max(reference_date)::text from population_estimates") == f"{years[0]}-01-01"
    if edition == "2010":
        spain = "select population from indicators where area_code = 'ES' and scenario = 'central' and year = 2018"
        assert one(session, spain) == pytest.approx(47.79e6, rel=0.002)
        moves = (
            "select {} from migration_by_nationality where scenario = 'central' "
            "and area_code = 'ES' and nationality = '{}' and year = {}"
        )
        assert one(session, moves.format("immigration", "foreign", 2012)) == pytest.approx(300_000)
        assert one(session, moves.format("immigration", "foreign", 2018)) == pytest.approx(350_000)
        assert one(session, moves.format("immigration, emigration", "national", 2018)) == pytest.approx(
            (50_000, 60_000)
        )
        assert one(session, moves.format("immigration", "foreign", 2011)) > 300_000
        window = (
            "select distinct year from migration_windows where area_code = '15' "
            "and channel = 'within' and in_window order by 1"
        )
        assert list(column(session, window)) == [2004, 2005, 2006, 2007]
        assert one(session, "select count(*) from input_findings where finding = 'regression_lacks_input'") == 53


@pytest.fixture(scope="module")
def ine(shared):
    return pd.read_csv(shared / "data" / "spain" / "controls_ine_2024.csv.gz").sort_values(
        ["year", "sex", "age_from"], ascending=[True, False, True]
    )


@pytest.mark.external
def test_the_provinces_follow_ines_projection(shared, provinces, build, ine):
    session = build(provinces, base_year=2024, controls=shared / "data" / "spain" / "controls_ine_2024.csv.gz")
    query = (
        "select sum(population) from population_projection where level = 'province' "
        "and year = 2039 group by sex, age_from order by sex desc, age_from"
    )
    assert column(session, query) == pytest.approx(
        ine.query("measure == 'population' and year == 2039")["count"].to_numpy(), abs=0.001
    )
    assert round(column(session, query).sum()) == 53_747_905
    assert indicator(session, "deaths", "ES") == pytest.approx(
        ine.query("measure == 'deaths' and year < 2039").groupby("year")["count"].sum().to_numpy()
    )


@pytest.mark.external
def test_the_cohort_step_reproduces_ines_next_stocks(ine):
    """INE's events are by age, so they are split between cohorts by exposure; its stocks give only that exposure."""
    worst = 0.0
    for year in range(2024, 2039):

        def counts(measure, year=year):
            return ine[(ine["measure"] == measure) & (ine["year"] == year)]["count"].to_numpy().reshape(1, 2, -1)

        start, end = counts("population"), counts("population", year + 1)
        exposure = triangle_exposure(start, end)

        def cohorts(measure, weights):
            starts = 2 * np.arange(counts(measure).shape[-1])
            rates = counts(measure) / np.add.reduceat(weights, starts, axis=-1)
            return by_cohort(np.repeat(rates, np.diff(starts, append=202), axis=-1) * weights)

        born = counts("births")[..., 0]
        mean = (with_newborn(start, born) + last_cohorts(end, start)) / 2
        deaths, leaving = cohorts("deaths", exposure * [6, *[1] * 201]), cohorts("emigration", exposure)
        women = (mean[:, 1, :-1] + mean[:, 1, 1:]) / 2
        fertile = (np.arange(101) >= 15) & (np.arange(101) < 50)
        fertility = born[..., None] * fertile / women[:, fertile].sum()
        rates = Rates(
            fertility[None], (deaths / mean)[None], (leaving / mean)[None], cohorts("immigration", exposure)[None]
        )
        ours = next_ages(cohort_step(start, rates, {}, Targets()).end)
        difference = np.abs(ours - end)
        print(year, f"largest: {difference.max():.0f}, in the total: {abs(ours.sum() - end.sum()):.0f}")
        assert abs(ours.sum() - end.sum()) < 1e-5 * end.sum()
        worst = max(worst, (difference / end)[..., :90].max())
    assert worst < 0.005


@pytest.mark.external
def test_july_is_near_ines_without_its_july_rows(provinces, project, tmp_path):
    shutil.copytree(provinces, tmp_path, dirs_exist_ok=True)
    rows = pd.read_csv(provinces / "population.csv", dtype=str)
    is_july = rows["date"].str.endswith("07-01")
    rows[~is_july].to_csv(tmp_path / "population.csv", index=False)
    session = project.run(tmp_path, {"base_year": 2017}, ["population_estimates"])
    session.register("published", rows[is_july])
    error, cells = one(
        session,
        """select sum(abs(population - count::double)) / sum(count::double), count(*)
        from population_estimates as ours join published
            on ours.area_code = published.area_code and reference_date = date::date
            and ours.sex = published.sex and age = age_from::int
        where age < 90""",
    )
    print(f"absolute differences over the total: {error:.3%}")
    assert cells == 52 * 15 * 2 * 90
    assert error < 0.003


def test_galicia_had_few_centenarians_before_its_ages_are_known(galicia):
    """INE counts 907 in 2011, and gives men 79.7 years of life in 2014. Neither figure is in the input."""
    with opened(galicia) as result:
        where = "area_code = 'ES11' and reference_date = '2011-01-01' and age = 100"
        assert 600 < one(result, f"select sum(population) from population_estimates where {where}") < 1400
        where = "area_code = 'ES11' and scenario = 'observed' and year = 2014"
        assert one(result, f"select life_expectancy_male from indicators where {where}") == pytest.approx(79.7, abs=0.5)


@pytest.mark.external
def test_concellos_ages_are_traced_back_from_2025_to_the_register(galicia, shared):
    """The register's ages of 2012-2018 are not in the default data. The error is by sex and five-year age, to 85+."""
    spain = shared / "data" / "spain"
    error = f"""
        with register as (
            select coalesce(new_code, area_code) as area_code, rows.date::date as reference_date, sex,
                least(age_from::integer, 85) as age_from, sum(count::double) as people
            from read_csv('{spain}/population.csv.gz', all_varchar = true) as rows
            left join read_csv('{spain}/area_changes.csv', all_varchar = true) on area_code = old_code
            where length(area_code) = 5 and age_from is not null and year(rows.date::date) between 2012 and 2018
            group by all),
        ours as (
            select area_code, reference_date, sex, least(age // 5 * 5, 85) as age_from, sum(population) as estimate
            from population_estimates group by all)
        select sum(abs(estimate - people)) / sum(people), count(*)
        from register join ours using (area_code, reference_date, sex, age_from)"""
    with opened(galicia) as result:
        share, cells = one(result, error)
    assert cells == 313 * 7 * 2 * 18
    assert share <= 0.053


def test_galicias_centenarians_in_july_are_between_the_januaries(galicia):
    query = """
        select sum(population) from population_estimates
        where area_code = 'ES11' and age = 100 and reference_date between '2014-01-01' and '2025-01-01'
        group by reference_date order by reference_date"""
    with opened(galicia) as result:
        series = column(result, query)
    assert series[1::2] == pytest.approx((series[:-1:2] + series[2::2]) / 2, rel=0.02)
