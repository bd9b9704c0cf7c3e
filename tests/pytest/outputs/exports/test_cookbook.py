"""Every query of docs/cookbook.md runs through `poboa query`, and its answer agrees with the input or another table."""

import io
import re
from pathlib import Path

import pandas as pd
import pytest

from poboa.cli import main

ROOT = Path(__file__).parents[4]
QUERIES = re.findall(r"```sql\n(.*?)```", (ROOT / "docs" / "cookbook.md").read_text(encoding="utf-8"), re.DOTALL)
PEOPLE_2025 = 2_714_741


@pytest.fixture
def ask(galicia, capsys):
    def answer(sql):
        assert main(["query", sql, "--out", str(galicia), "--format", "csv"]) == 0
        return pd.read_csv(io.StringIO(capsys.readouterr().out), dtype={"area_code": str})

    return answer


def unrounded(ask, area, year, ages="true"):
    where = f"scenario = 'central' and area_code = '{area}' and year = {year} and {ages}"
    return ask(f"select sum(population) from population_projection where {where}").iloc[0, 0]


def adults(answer, ask):
    assert list(answer["year"]) == list(range(2011, 2041))
    assert list(answer["is_projected"]) == [year > 2025 for year in range(2011, 2041)]
    from_20, from_15 = (unrounded(ask, "15079", 2040, f"age_from >= {age}") for age in (20, 15))
    assert (answer["adults"].iloc[-1] - from_20) / (from_15 - from_20) == pytest.approx(0.4, abs=0.1)
    assert answer["adults"].pct_change().abs().max() < 0.05


def children(answer, ask):
    assert len(answer) == 53
    assert answer["children_2035"].sum() == pytest.approx(
        unrounded(ask, "ES11", 2035, "age_from between 6 and 11"), abs=4
    )
    assert answer["children_2035"].sum() < answer["children_2025"].sum(), "births have fallen since 2011"


def shrinking(answer, ask):
    assert 0 < len(answer) < 313 and (answer["change_percent"] <= -10).all()
    assert answer["comarca"].notna().all() and answer["mean_age_2040"].between(50, 80).all()
    assert "36057" not in set(answer["area_code"])
    first = answer.iloc[0]
    assert first["people_2040"] == pytest.approx(unrounded(ask, first["area_code"], 2040), abs=2)


def components(answer, ask):
    assert len(answer) == 4 and answer["people_2025"].sum() == PEOPLE_2025
    # Four figures were rounded, each by half a person at most.
    assert answer.eval("abs(people_2025 + births - deaths + net_migration - people_2040) <= 2").all()
    assert (answer["deaths"] > answer["births"]).all()


def oldest_old(answer, ask):
    assert len(answer) == 20
    assert answer["aged_85_plus_2040"].sum() == pytest.approx(unrounded(ask, "ES11", 2040, "age_from >= 85"), abs=8)
    assert answer["aged_85_plus_2040"].sum() > answer["aged_85_plus_2025"].sum()


def pyramid(answer, ask):
    assert list(answer["age_from"]) == list(range(0, 101, 5))
    assert answer[["men", "women"]].sum(axis=None) == pytest.approx(unrounded(ask, "36057", 2040), abs=2)
    assert answer.query("age_from >= 85").eval("women > men").all()


def destinations(answer, ask):
    given = pd.read_csv(ROOT / "data" / "galicia" / "migration.csv", dtype={"origin": str, "destination": str})
    moves = given.query("origin == '1514' and year == 2024").groupby("destination")["count"].sum()
    found = answer.set_index("destination")["moves"]
    assert (found["A Coruña"], found["abroad"]) == (moves["1506"], moves["abroad"])
    assert "Santiago" not in found and answer["percent"].sum() == pytest.approx(100, abs=1)


def replacement(answer, ask):
    assert list(answer["year"]) == list(range(2011, 2041))
    assert answer["replacement"].between(0.4, 1.1).all()


def assumptions(answer, ask):
    assert list(answer["year"]) == list(range(2024, 2040))
    assert answer["total_fertility_rate"].iloc[0] == pytest.approx(0.958, abs=0.01)  # INE's figure for 2024.
    assert answer.eval("78 < life_expectancy_male < life_expectancy_female < 92").all()


def basis(answer, ask):
    assert set(answer.query("year == 2040 and level == 'province'")["basis"]) == {"projected"}
    assert set(answer.query("year == 2040 and level == 'concello'")["basis"]) == {"projected", "derived"}
    answer = answer.query("year == 2025")
    assert answer.groupby("level")["people"].sum().to_numpy() == pytest.approx([PEOPLE_2025] * 4, abs=1)
    assert list(answer.query("level == 'region'")["basis"]) == ["observed"]
    assert answer.query("level == 'concello' and basis == 'derived'")["people"].item() > 0.99 * PEOPLE_2025


CHECKS = [adults, children, oldest_old, replacement, basis, shrinking, components, destinations, assumptions, pyramid]


@pytest.mark.parametrize(("sql", "check"), list(zip(QUERIES, CHECKS, strict=True)), ids=[c.__name__ for c in CHECKS])
def test_the_answer_is_sensible(ask, sql, check):
    check(ask(sql), ask)
