"""docs/method.md, followed as a reader would on a small synthetic country."""

import inspect
import re
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from worlds import column

from poboa.synthetic import Scenario, simulate

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs" / "method.md").read_text(encoding="utf-8")
FORMULA_MODULES = ("fertility", "mortality", "migration", "step", "consistency", "loop")
TABLES = ["correction_factors", "projection_components", "population_projection", "fitted_parameters"]

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("method_page")]


@pytest.fixture(scope="module")
def replay(tmp_path_factory, project):
    """The 2012 edition with the 2010 edition's models of migration, and the code of every function that it ran."""
    world = simulate(Scenario(areas=(2, 2), people=120_000, first_year=2002, years=10, regressions=True))
    folder = world.write(tmp_path_factory.mktemp("world"), file_format="parquet")
    (folder / "assumptions.csv").write_text("measure,year,link,value\nimmigration,2014,parabola,1000\n")
    models = {"internal_model": "regression", "emigration_model": "regression", "emigration_convergence": 0.5}
    called, tracer = set(), sys.gettrace()
    sys.settrace(lambda frame, *_: called.add(frame.f_code))
    try:
        session = project.run(folder, {"edition": "2012", "horizon": 2, **models}, TABLES)
    finally:
        sys.settrace(tracer)
    return session, called


def test_a_build_runs_every_formula_that_the_page_or_the_package_names(replay):
    projection = PAGE[PAGE.index("## The 2012 projection") : PAGE.index("## What poboa adds")]
    links = re.findall(r"\[`(\w+)`\]\(\.\./src/poboa/(\w+)/(\w+)\.py\)", projection)
    named = [getattr(import_module(f"poboa.{package}.{module}"), name) for name, package, module in links]
    for module in (import_module(f"poboa.method.{name}") for name in FORMULA_MODULES):
        named += [each for name, each in vars(module).items() if not name.startswith("_")]
    functions = [each for each in named if inspect.isfunction(each) and each.__module__.startswith("poboa.")]
    assert len(links) > 30
    assert {each.__name__ for each in functions if each.__code__ not in replay[1]} == set()


def test_the_pages_query_recomputes_a_projected_figure(replay):
    [query] = re.findall(r"```sql\n(.*?)```", PAGE, re.DOTALL)
    [(recomputed, population)] = replay[0].sql(query).fetchall()
    assert population > 10
    assert recomputed == pytest.approx(population, abs=1e-3)


def test_the_published_alpha_and_beta_give_the_projected_risks(replay):
    where = "area_code = 'S' and sex = 'F'"
    parameter = f"select value from fitted_parameters where {where} and model = 'mortality_trend' and parameter = "
    alpha, beta = (column(replay[0], f"{parameter} '{name}' order by age") for name in ("alpha", "beta"))
    rates = f"select period_rate from assumed_death_rates where {where} and year = 2013 and age_from >= 0"
    m = column(replay[0], f"{rates} order by age_from")
    given = dict(replay[0].sql(f"select age, ax from given_ax where {where}").fetchall())
    a = np.array([given.get(age, 0.5) for age in range(60, 90)])
    assert m[60:90] / (1 + (1 - a) * m[60:90]) == pytest.approx(np.exp(alpha + beta * 2013)[60:90])
