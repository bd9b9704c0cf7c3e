"""The manual names what exists, and everything that exists is described."""

import re
from pathlib import Path

import duckdb
import pandas as pd

from poboa.runtime.summary import summarise
from poboa.settings import Settings

ROOT = Path(__file__).parents[2]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def anchors(file):
    headings = re.findall(r"^#+ (.+)", file.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_setting_is_on_its_page_with_each_editions_value():
    rows = {
        cells[0].strip("`"): cells
        for line in page("settings").splitlines()
        if (cells := [cell.strip() for cell in line.split("|")[1:]])
    }
    assert set(Settings.model_fields) <= set(rows)
    for edition, parameter, value in pd.read_csv(ROOT / "seeds" / "editions.csv", dtype=str).to_numpy():
        assert rows[parameter][1 + ["2010", "2012", "2016", "current"].index(edition)].strip("`") == value


def test_every_procedure_names_a_model_and_a_table(galicia):
    section = page("method").split("## Procedures")[1].split("\n## ")[0]
    rows = [
        [re.findall(r"`(.+?)`", cell) for cell in line.split("|")[2:4]]
        for line in section.splitlines()
        if "`" in line and line.startswith("|")
    ]
    with duckdb.connect(galicia / "poboa.duckdb", read_only=True) as result:
        models = {name for (name,) in result.sql("select model_name from stages.build_models").fetchall()}
        tables = {name for (name,) in result.sql("select table_name from duckdb_tables()").fetchall()}
    assert len(rows) > 30
    for own_models, own_tables in rows:
        assert set() < set(own_models) <= models
        assert set() < set(own_tables) <= tables


def test_every_result_table_and_column_is_described(galicia):
    with duckdb.connect(galicia / "poboa.duckdb", read_only=True) as result:
        tables = result.sql("select schema_name, table_name, comment from duckdb_tables()").df()
        columns = result.sql("select table_name, column_name, comment from duckdb_columns() where not internal").df()
    assert set(tables["schema_name"]) == {"main", "stages"}
    assert list(tables.loc[tables["comment"].isna(), "table_name"]) == []
    assert columns[columns["comment"].isna()].to_numpy().tolist() == []
    in_main = tables.loc[tables["schema_name"] == "main", "table_name"]
    assert [name for name in in_main if f"`{name}`" not in page("results")] == []


def test_every_finding_is_explained():
    source = "".join(file.read_text(encoding="utf-8") for file in (ROOT / "src").rglob("*.py"))
    findings = set(re.findall(r'findings\.add\(\s*"(\w+)"', source))
    assert len(findings) > 10
    assert {name for name in findings if f"`{name}`" not in page("results")} == set()


def test_each_refinement_and_warning_is_on_its_pages():
    for _, name, value in pd.read_csv(ROOT / "seeds" / "methods.csv", dtype=str).to_numpy():
        assert (
            f"| `{name}` | {str(Settings.model_fields[name].default).lower().removesuffix('.0')} | {value} |"
            in page("settings")
        )
        assert f"`{name}`" in page("method")
    kinds = pd.read_csv(ROOT / "seeds" / "warning_texts.csv")["warning"]
    assert [kind for kind in kinds if f"| `{kind}` |" not in page("warnings")] == []


def test_the_methods_formulas_link_to_the_code_that_they_name():
    links = re.findall(r"\[`(\w+)`\]\((\.\./[^)]+)\)", page("method"))
    assert len(links) > 40
    for name, target in links:
        file = ROOT / "docs" / target
        assert file.stem == name or re.search(rf"(def|class) {name}\b", file.read_text(encoding="utf-8")), name


def test_the_smallest_folder_of_the_guide_builds(tmp_path, build):
    areas, population = re.findall(r"```csv\n(.*?)```", page("another-country"), re.DOTALL)
    (tmp_path / "areas.csv").write_text(areas, encoding="utf-8")
    (tmp_path / "population.csv").write_text(population, encoding="utf-8")
    session = build(tmp_path, method="refined")
    raised = session.sql("select distinct warning from warnings").fetchall()
    assert re.search(r"Mean age +borrowed +borrowed", summarise(session, tmp_path))
    assert set(raised) == {("mortality_borrowed",), ("fertility_borrowed",)}


def test_links_lead_somewhere():
    for file in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for name, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", file.read_text(encoding="utf-8")):
            target = file.parent / name if name else file
            assert target.exists(), f"{file.name} links to {name}"
            assert not heading or heading in anchors(target), f"{file.name} links to {name}#{heading}"
