"""Rules of IGE's documents, through the real models, against values worked out from their formulas."""

import numpy as np
import pytest
from worlds import column, move, one, write

AGES = np.arange(101)
TWO = [("R", "Root", "country", None), ("A", "A", "town", "R"), ("B", "B", "town", "R")]
YEARS = range(2012, 2020)


def single_ages(counts, **columns):
    """The same `counts` by age for each sex, unless `columns` name one."""
    return [
        {"sex": sex, **columns, "age_from": age, "age_to": age if age < 100 else None, "count": count}
        for sex in columns.get("sex") or "MF"
        for age, count in zip(AGES, counts, strict=True)
    ]


def stocks(people, years=range(2012, 2021)):
    return [
        row
        for code, counts in people.items()
        for year in years
        for row in single_ages(counts, area_code=code, date=f"{year}-01-01")
    ]


def births(code, year, counts):
    return [
        {"area_code": code, "year": year, "age_from": age, "age_to": age, "count": counts[age]} for age in range(15, 50)
    ]


def bell(centre=30.0, width=5.0):
    curve = np.exp(-0.5 * ((AGES + 0.5 - centre) / width) ** 2) * ((AGES >= 15) & (AGES < 50))
    return curve / curve.sum()


def parameter(session, code, model, name, more=""):
    where = f"area_code = '{code}' and model = '{model}' and parameter = '{name}' {more}"
    return column(session, f"select value from fitted_parameters where {where} order by year")


def test_r_is_the_top_ages_share_of_the_groups_mean_over_the_years(tmp_path, project):
    young = np.full(101, 1000.0)
    earlier, later = young.copy(), young.copy()
    earlier[20:25], later[20:25] = [500, 500, 500, 500, 1000], [1000, 1000, 1000, 2000, 2000]
    population = [
        *stocks({"A": young, "B": young}, [2018]),
        *stocks({"A": earlier, "B": young}, [2019]),
        *stocks({"A": later, "B": young}, [2020]),
    ]
    settings = {"grouped_levels": ["town"], "structure_years": 2}
    session = project.run(write(tmp_path, TWO, population=population), settings, ["ageing_shares"])
    share = "select ageing_share from ageing_shares where area_code = '{}' and sex = 'F' and age_from = 20"
    assert one(session, share.format("A")) == pytest.approx((1000 + 2000) / (3000 + 7000))
    assert one(session, share.format("B")) == pytest.approx(0.2)


def test_a_calendar_is_smoothed_three_times_over_five_ages_and_flat_from_85(tmp_path, project):
    leavers = np.zeros(101)
    leavers[40], leavers[90] = 125, 160
    migration = [
        row | move("R", "abroad", year, row["count"]) for year in range(2016, 2020) for row in single_ages(leavers)
    ]
    population = stocks({"R": np.full(101, 100_000.0)}, range(2016, 2021))
    folder = write(tmp_path, TWO[:1], population=population, migration=migration)
    session = project.run(folder, {}, ["migration_calendars"])
    where = "channel = 'abroad' and direction = 'out' and sex = 'M'"
    calendar = 285 * column(session, f"select calendar_share from migration_calendars where {where} order by age")
    assert calendar[33:48] == pytest.approx([0, 1, 3, 6, 10, 15, 18, 19, 18, 15, 10, 6, 3, 1, 0], abs=0.02)
    assert calendar[91:] == pytest.approx(160 / 16, rel=0.002)


@pytest.fixture(scope="module")
def fertility(tmp_path_factory, project):
    """The country's rates never change. A's differential is 1 + 0.1 ln(t - 2009), and B makes up the rest."""
    women = np.full(101, 10_000.0)
    rows = []
    for year in YEARS:
        own = 1.5 * (1 + 0.1 * np.log(year - 2009)) * bell() * women
        rows += births("A", year, own) + births("B", year, 3 * bell() * women - own)
    folder = write(tmp_path_factory.mktemp("fertility"), TWO, population=stocks({"A": women, "B": women}), births=rows)
    return project.run(folder, {"grouped_levels": ["town"]}, ["fitted_parameters", "assumed_fertility_rates"])


def test_an_areas_differential_follows_its_log_trend_through_the_anchor(fertility):
    assert parameter(fertility, "A", "fertility_differential", "a") == pytest.approx([1], abs=1e-6)
    assert parameter(fertility, "A", "fertility_differential", "b") == pytest.approx([0.1], abs=1e-6)
    anchor = np.mean(1 + 0.1 * np.log([8, 9, 10]))
    by_hand = 1.5 * (1 + 0.1 * np.log([11, 12, 13])) * anchor / (1 + 0.1 * np.log(9))
    assert parameter(fertility, "A", "fertility_gompertz", "total_fertility_rate") == pytest.approx(by_hand)


def test_a_small_areas_schedule_keeps_its_peak_and_its_median(fertility):
    """Corrections 4 and 12. Smoothing seven groups would take a third off the peak, and class marks move the median."""
    rates = column(
        fertility,
        "select rate from assumed_fertility_rates where area_code = 'A' and year = 2022 and rate > 0 order by age_from",
    )
    by_hand = np.add.reduceat(bell()[15:50], range(0, 35, 5))
    assert rates / rates.sum() == pytest.approx(by_hand, abs=0.004)
    assert parameter(fertility, "A", "fertility_gompertz", "median_age") == pytest.approx(30, abs=0.01)


def test_brass_finds_a_small_areas_known_alpha_and_beta(tmp_path, project):
    """Correction 12: survivors belong to a group's start. A small town has l = 1 / (1 + exp(2 (0.15 + 1.1 Y)))."""
    standard = np.exp(-0.0003 * (AGES + 1) - 2e-4 * np.expm1(0.1 * (AGES + 1)))
    logits = 0.5 * np.log(1 / standard - 1)
    population, deaths = [], []
    for code, size, survivors in (("A", 1e4, 1 / (1 + np.exp(2 * (0.15 + 1.1 * logits)))), ("B", 1e8, standard)):
        at_start = np.append(1, survivors[:-1])
        lived = size * (at_start + survivors) / 2
        population += stocks({code: lived}, range(2016, 2021))
        for year in range(2016, 2020):
            deaths += single_ages(size * (at_start - survivors), area_code=code, year=year)
    folder = write(tmp_path, TWO, population=population, deaths=deaths)
    session = project.run(folder, {"grouped_levels": ["town"]}, ["fitted_parameters"])
    assert parameter(session, "A", "mortality_brass", "alpha") == pytest.approx(0.15, abs=0.005)
    assert parameter(session, "A", "mortality_brass", "beta") == pytest.approx(1.1, abs=0.005)


def test_years_lived_in_the_year_of_death_come_from_the_years_of_birth(tmp_path, project):
    """Of 500 deaths at each age, 250 are of the older cohort, but of infants' only 50."""
    deaths = [
        row | {"birth_year": 2019 - row["age_from"] - is_older}
        for is_older, infants in ((0, 450), (1, 50))
        for row in single_ages(np.append(infants, np.full(100, 250)), area_code="R", year=2019)
        if row["age_from"] < 100
    ]
    folder = write(tmp_path, TWO[:1], population=stocks({"R": np.full(101, 1e6)}, (2019, 2020)), deaths=deaths)
    session = project.run(folder, {}, ["given_ax"])
    ax = "select ax from given_ax where sex = 'F' and age = {}"
    assert (one(session, ax.format(0)), one(session, ax.format(60))) == pytest.approx((0.1, 0.5), abs=0.002)


def test_moves_inside_a_province_keep_their_ratio_to_its_people(tmp_path, build):
    areas = [TWO[0], ("P", "P", "province", "R"), ("A", "A", "town", "P"), ("B", "B", "town", "P")]
    people = 1000 * np.exp(-((AGES / 84) ** 8))
    pairs = {("A", "B"): 9000, ("B", "A"): 1000}
    migration = [move(*ends, year, count) for ends, count in pairs.items() for year in range(2016, 2020)]
    population = stocks({"A": people, "B": people}, range(2016, 2021))
    session = build(
        write(tmp_path, areas, population=population, migration=migration), horizon=8, grouped_levels="town"
    )
    ratios = column(
        session,
        """select sum(internal_out) / sum(population_start + population_end) * 2 from projection_components
        where level = 'town' group by year order by year""",
    )
    assert ratios == pytest.approx(10_000 / (4 * people.sum()), rel=0.03)
