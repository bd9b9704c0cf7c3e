"""When a node that passed in an earlier command still counts."""

import pytest

from poboa.runtime.ledger import Node, Report, Result, brought_up_to_date, reason_to_wait

PARENTS = {
    "model.poboa.stg_overrides": [],
    "model.poboa.input_files": ["model.poboa.stg_overrides", "source.poboa.poboa.areas"],
    "model.poboa.inlined": ["model.poboa.input_files"],
    "model.poboa.rates": ["model.poboa.inlined"],
    "test.poboa.positive": ["model.poboa.rates"],
    "seed.poboa.editions": [],
    "snapshot.poboa.history": ["model.poboa.rates"],
}
DUE = ["stg_overrides", "input_files", "rates", "positive", "editions"]


def command(ran, *, status="success", settings="", edited="", is_trial=False):
    nodes, results = {}, {}
    for key, parents in PARENTS.items():
        kind, _, name = key.split(".")
        place = {"database": "working", "schema_name": "main", "name": name, "path": "", "language": "sql"}
        nodes[key] = Node(
            kind=kind, parents=parents, checksum=str(name == edited), is_ephemeral=name == "inlined", **place
        )
        if name in ran:
            results[key] = Result(status=status, sql="")
    return Report(nodes=nodes, results=results, settings=settings, is_trial=is_trial)


def waiting_after(report, passed):
    return set(DUE) - {key.split(".")[-1] for key in brought_up_to_date(passed, report)}


@pytest.fixture
def all_passed(tmp_path, monkeypatch):
    (tmp_path / "areas.csv").write_text("first")
    monkeypatch.setenv("POBOA_DATA", str(tmp_path))
    return brought_up_to_date({}, command(DUE))


@pytest.mark.parametrize(
    ("report", "waiting"),
    [
        (command(["positive"]), set()),
        (command(["positive"], status="fail"), {"positive"}),
        (command(["input_files"]), {"rates", "positive"}),
        (command(["rates", "positive"], is_trial=True), {"rates", "positive"}),
        (command(["positive"], edited="rates"), {"rates"}),
        (command(["positive"], edited="inlined"), {"rates"}),
        (command(["rates", "positive"], settings="horizon: 3"), {"stg_overrides", "input_files"}),
        (command(["positive"], settings="horizon: 3"), set()),
    ],
)
def test_what_must_run_again(all_passed, report, waiting):
    assert waiting_after(report, all_passed) == waiting
    assert bool(reason_to_wait(brought_up_to_date(all_passed, report), report)) == bool(waiting)


def test_input_that_has_changed_must_be_read_again(all_passed, tmp_path):
    (tmp_path / "areas.csv").write_text("the second")
    assert waiting_after(command(["rates", "positive"]), all_passed) == {"input_files"}


def test_a_failed_snapshot_holds_the_result_back(all_passed):
    assert reason_to_wait(all_passed, command(["history"], status="error"))
