"""However a build goes wrong, the last result stays whole and the message is plain."""

import signal
import time

import pytest

pytestmark = pytest.mark.xdist_group("toy failures")

BOTH = pytest.mark.parametrize("command", ["dbt", "poboa"])


@pytest.fixture
def toy(toy):
    """Every test here ends by checking that the published file was not touched."""
    before = toy.published.read_bytes()
    yield toy
    assert toy.published.read_bytes() == before


def paused_build(toy, command):
    """A build that has stopped in its Python model, and the file whose removal lets it go on."""
    gate = toy.out.parent / "gate"
    process = toy.start(command, "build", ACT="wait", GATE=gate, PEOPLE=2000)
    while not gate.exists():
        assert process.poll() is None, process.communicate()[0]
        time.sleep(0.05)
    return process, gate


@BOTH
def test_bad_input_is_a_message(toy, command):
    status, output = toy.run(command, "build", ACT="refuse")
    assert status == 1
    assert "births.csv, row 7: the count is -3" in output and "Traceback" not in output


def test_a_bug_keeps_its_traceback(toy):
    status, output = toy.run("poboa", "build", ACT="crash")
    assert status == 1
    assert "Traceback" in output and "KeyError: 'a bug'" in output and "python_models/staging/input_files.py" in output


def test_a_failed_data_test_publishes_nothing(toy):
    status, output = toy.run("dbt", "build", PEOPLE=-50)
    assert status == 1 and "FAIL 4 nobody_is_negative" in output and "year 1999, population -51" in output


@pytest.mark.parametrize(
    "arguments",
    ["run", "build --select +indicators", "build --exclude nobody_is_negative", "build --resource-type model"],
)
def test_a_partial_build_publishes_nothing(toy, arguments):
    status, output = toy.run("dbt", *arguments.split(), PEOPLE=2000)
    assert status == 0, output
    assert toy.query("select people from stages.seen", toy.out / "work" / "working.duckdb") == [(2000,)]


def test_an_empty_build_publishes_nothing(toy):
    status, output = toy.run("dbt", "build", "--empty")
    assert status == 0 and "was not written" in output, output


@BOTH
def test_a_full_disk_while_building(toy, command):
    status, output = toy.run(command, "build", ACT="fill", ROOM=1, PEOPLE=2000)
    assert status != 0 and "File too large" in output, output
    if command == "poboa":  # Plain dbt prints its own traceback when it cannot write under target/.
        assert "Traceback" not in output, output


@BOTH
def test_a_full_disk_while_publishing(toy, command):
    large_when_published = "{{ config(materialized='view') }} select random() as x from range(5000000)"
    toy.with_own_project({"models/rates/noise.sql": large_when_published})
    status, output = toy.run(command, "build", ACT="fill", ROOM=20_000_000, PEOPLE=2000)
    assert status == 1
    assert "could not write" in output and "Traceback" not in output, output
    assert not list(toy.out.rglob("draft*"))


@pytest.mark.parametrize(("command", "ending"), [("dbt", signal.SIGKILL), ("poboa", signal.SIGINT)])
def test_a_killed_build_does_not_block_the_next(toy, command, ending):
    process, gate = paused_build(toy, command)
    process.send_signal(ending)
    gate.unlink()
    output = process.communicate()[0]
    assert process.returncode != 0 and "Traceback" not in output, output
    assert toy.query("select people from stages.seen") == [(1000,)]
    status, output = toy.run("dbt", "build", "--select", "+indicators")
    assert status == 0, output


def test_a_second_build_is_refused_while_one_runs(toy):
    process, _ = paused_build(toy, "dbt")
    try:
        for command in ("dbt", "poboa"):
            status, output = toy.run(command, "build", PEOPLE=3000)
            assert status != 0
            assert "another build is running" in output and "Traceback" not in output, output
    finally:
        process.kill()
        process.communicate()


@pytest.mark.parametrize(
    ("arguments", "variables", "cause"),
    [
        (["--set", "horizon"], {}, "--set takes KEY=VALUE"),
        (["--set", "a=1", "--set", "a=2"], {}, "gives a twice"),
        (["--set", "colour=red"], {}, "Unknown setting 'colour'"),
        (["--data", "missing"], {}, "no data folder at"),
        (["--out", "out/poboa.duckdb"], {}, "cannot write in the output folder"),
        (["--out", "why?"], {}, "question mark"),
        ([], {"POBOA_MEMORY": "plenty"}, "POBOA_MEMORY must be a size"),
    ],
)
def test_a_mistaken_command_names_the_mistake(toy, arguments, variables, cause):
    status, output = toy.run("poboa", "build", *arguments, **variables)
    assert status == 1
    assert cause in output and "Traceback" not in output, output
