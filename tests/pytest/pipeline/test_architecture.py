"""Data flows one way, and no model knows a year, an area or a level. Each rule is shown to catch a breach."""

import ast
import csv
import re
from importlib.util import resolve_name
from pathlib import Path, PurePosixPath

import pytest
import sqlglot
from sqlglot import exp

from poboa.outputs.lineage.project import Model, Project, read_project
from poboa.runtime.result import open_result

ROOT = Path(__file__).parents[3]
STAGES = {
    "staging": 1,
    "accounts": 2,
    **dict.fromkeys(["fertility", "mortality", "migration", "ageing"], 3),
    "fits": 4,
    "projection": 5,
    "summaries": 6,  # Steps between marts, which read marts in turn.
    "marts": 6,
    "warnings": 6,
    "intervals": 6,
}
# All that these packages may import of the library, besides themselves.
MAY_IMPORT = {"method": {"numerics", "errors"}, "numerics": {"errors"}}
YEAR = re.compile(r"(19|20)\d\d(-\d\d-\d\d)?")


def stage(model):
    return 0 if model.language == "csv" else STAGES[PurePosixPath(model.path).parts[1]]


def backward_reads(project):
    return [
        (model.name, parent)
        for model in project.models.values()
        for parent in model.parents
        if stage(project.models[parent]) > stage(model)
    ]


def undeclared_reads(project):
    """Tables that a query names without `ref`, which dbt's graph and so the rule above would miss."""
    found = []
    for model in project.models.values():
        if model.language == "sql":
            query = project.query(model.name)
            known = {*model.parents, *(cte.alias for cte in query.find_all(exp.CTE))}
            found += [(model.name, table.name) for table in query.find_all(exp.Table) if table.name not in {"", *known}]
    return found


def sql_literals(sql):
    literals = sqlglot.parse_one(sql, dialect="duckdb").find_all(exp.Literal)
    return [(literal.name, literal.is_string) for literal in literals]


def python_literals(source):
    constants = [node.value for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Constant)]
    return [(str(value), isinstance(value, str)) for value in constants]


def local_knowledge(literals, geography):
    """Years, and the codes and levels of areas. Short numbers are left alone: 15 is also an age."""
    return [
        text
        for text, is_string in literals
        if YEAR.fullmatch(text) or (text in geography and (is_string or len(text) > 3))
    ]


def forbidden_imports(package, source):
    """The parts of the library that a module of `package` imports but may not, by any form of import statement."""
    names = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), f"poboa.{package}")
            names += [f"{module}.{alias.name}" for alias in node.names]
    parts = {name.split(".")[1] for name in names if name.startswith("poboa.")}
    return parts - {package, *MAY_IMPORT[package]}


@pytest.fixture(scope="module")
def geography():
    words = set()
    for name, columns in (("areas", ("area_code", "level")), ("area_groups", ("group_code", "kind"))):
        with (ROOT / "data" / "galicia" / f"{name}.csv").open(encoding="utf-8") as file:
            words |= {row[column] for row in csv.DictReader(file) for column in columns}
    return words - {"region"}  # Galicia's top level, but also a key of every dataset.yml.


@pytest.fixture(scope="module")
def project(galicia):
    with open_result(galicia) as connection:
        return read_project(connection)


def test_no_model_reads_a_later_stage(project):
    assert {stage(model) for model in project.models.values()} == {0, *STAGES.values()}
    assert backward_reads(project) == []
    assert undeclared_reads(project) == []


def test_no_model_holds_a_year_an_area_code_or_a_level(project, geography):
    literals = {
        model.path: sql_literals(model.sql) if model.sql else python_literals((ROOT / model.path).read_text("utf-8"))
        for model in project.models.values()
        if model.language != "csv"
    }
    assert {path: found for path, each in literals.items() if (found := local_knowledge(each, geography))} == {}


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_the_method_and_the_numerics_stand_alone(package):
    files = list((ROOT / "src" / "poboa" / package).rglob("*.py"))
    assert len(files) > 5
    assert {file.name: found for file in files if (found := forbidden_imports(package, file.read_text("utf-8")))} == {}


@pytest.mark.parametrize(
    ("source", "found"),
    [
        ("from poboa.extensions.fits import mortality", {"extensions"}),
        ("import poboa.reconstruct.stable", {"reconstruct"}),
        ("def f():\n    from poboa import extensions", {"extensions"}),
        ("from ..reconstruct import stable", {"reconstruct"}),
        ("from . import step\nfrom poboa.numerics.arrays import ratio", set()),
    ],
)
def test_the_rule_on_imports_catches_breaches(source, found):
    assert forbidden_imports("method", source) == found


def test_the_rules_catch_breaches(geography):
    models = [
        Model("late", "main", "models/marts/late.sql", "sql", [], ["x"], "select 1 as x"),
        Model("early", "stages", "python_models/fits/early.py", "python", ["late"], ["x"], None),
        Model("sly", "stages", "models/accounts/sly.sql", "sql", [], ["x"], "select x from main.late"),
    ]
    project = Project({model.name: model for model in models}, {})
    assert backward_reads(project) == [("early", "late")]
    assert undeclared_reads(project) == [("sly", "late")]

    sql = "from t where year > 2011 and d < date '2024-01-01' and code in ('15', 36057) and l = 'comarca' and age = 15"
    assert sorted(local_knowledge(sql_literals(sql), geography)) == ["15", "2011", "2024-01-01", "36057", "comarca"]
    assert local_knowledge(python_literals("f(2025, 'ES11', 100)"), geography) == ["2025", "ES11"]
