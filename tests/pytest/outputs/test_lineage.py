"""Lineage on small queries with known answers, then on the default build."""

import pytest

from poboa.cli import main
from poboa.errors import PoboaError
from poboa.outputs.lineage.project import Model, Project, Step, read_project
from poboa.outputs.lineage.tree import draw, trace
from poboa.runtime.result import open_result


def project_with(sql):
    """`result` reads the tables t(a, b) and u(a, c), which hold two parts of the Python model that reads the files."""
    files = "working.work.input_files"
    models = [
        Model("input_files", "work", "read.py", "python", [], ["part", "x", "y"], None),
        Model(
            "t", "work", "t.sql", "sql", ["input_files"], ["a", "b"], f"select x a, y b from {files} where part = 't'"
        ),
        Model(
            "u", "work", "u.sql", "sql", ["input_files"], ["a", "c"], f"select x a, y c from {files} where part = 'u'"
        ),
        Model("result", "main", "result.sql", "sql", ["t", "u"], ["v"], sql.replace("@", "working.work.")),
    ]
    return Project({model.name: model for model in models}, {"t": "t.csv", "u": "u.xlsx", "other": "other.csv"})


@pytest.mark.parametrize(
    ("sql", "expected"),
    [
        ("select b / c as v from @t join @u on t.a = u.a", "t.b u.c"),
        ("with s as (select * exclude (a) from @t) select sum(b) as v from s", "t.b"),
        ("select a + 1 as first, first * 2 as v from @t", "t.a"),
        ("select a, b as v from @t union all select c, a from @u", "t.b u.a"),
        ("select a, b as v from @t union all by name select c as v, a from @u", "t.b u.c"),
        ("select a from @t union all by name (select c as v from @u)", "u.c"),
        ("select (select max(c) from @u where u.a = t.a) as v from @t", "u.c"),
        ("select (select max(c * t.b) from @u) as v from @t", "t.b u.c"),
        ("select v from @t, unnest(t.b) as list (v)", "t.b"),
        ("select v from @t, range(t.a, t.b) as steps (v)", "t.a t.b"),
        ("with recursive r as (select a as v from @t union all select v * c from r, @u) select v from r", "t.a u.c"),
        ("select count(*) as v from @u", "u"),
    ],
)
def test_a_column_is_traced_to_the_columns_that_give_its_value(sql, expected):
    sources = project_with(sql).sources(Step("result", "v"))
    assert " ".join(f"{step.model}.{step.column}".rstrip(".") for step in sources) == expected


def test_the_tree_ends_at_only_the_files_that_are_read():
    assert draw(project_with("select b as v from @t join @u using (a)"), Step("result", "v")).splitlines() == [
        "result.v  (result.sql)",
        "└─ t.b  (t.sql)",
        "   └─ input_files[t].y  (read.py)",
        "      └─ file t.csv",
        "",
        "Input files: t.csv",
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("result", "TABLE.COLUMN"), ("resalt.v", "did you mean result"), ("main.result.w", "no column w; it has v")],
)
def test_mistakes_are_named(text, cause):
    with pytest.raises(PoboaError, match=cause):
        project_with("select 1 as v").find(text)


def test_a_projected_figure_goes_back_through_python_models_to_the_files(galicia, capsys):
    assert main(["lineage", "published_projection.population", "--out", str(galicia)]) == 0
    text = capsys.readouterr().out
    assert "python_models/projection/" in text and "stg_births" in text
    assert all(f"{name}.csv" in text.splitlines()[-1] for name in ("population", "births", "deaths", "migration"))


def test_a_name_comes_from_the_areas_file_alone(galicia, capsys):
    assert main(["lineage", "areas.name", "--out", str(galicia)]) == 0
    assert capsys.readouterr().out.endswith("Input files: areas.csv\n")


def test_every_column_of_the_result_is_traced_to_columns_that_exist(galicia):
    with open_result(galicia) as connection:
        project = read_project(connection)
    for model in project.models.values():
        for column in model.columns:
            for step in project.sources(Step(model.name, column)):
                assert step.model in model.parents
                assert not step.column or step.column in project.models[step.model].columns, (model.name, column)
    for model in project.models.values():
        if model.schema == "main":
            steps = trace(project, Step(model.name))
            assert any(map(project.files, steps)), f"{model.name} comes from no input file"
