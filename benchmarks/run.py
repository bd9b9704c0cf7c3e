"""`make bench`: each piece of work beside its target, and beside the released commit on the same input."""

import os
import sys
import tempfile
from pathlib import Path

import microdata
from timing import BIN, ROOT, Checkout, Run, median

GALICIA = ROOT / "data" / "galicia"
SPAIN = Path(os.environ.get("POBOA_SHARED", ROOT.parent / "shared")) / "data" / "spain"
PEOPLE_PER_AREA = 1000
REPEATS = 3
SLOWER_AT_MOST = 1.1
KERNEL_REPEATS = 7  # the least time is taken, since a tenth of a second is easily disturbed
KERNEL = "import sys, pathlib, kernel; print(kernel.kernel_seconds(pathlib.Path(sys.argv[1])))"
API = """
import sys, time
from poboa import run_scenario
started = time.perf_counter()
run_scenario(sys.argv[1], [{"measure": "total_fertility_rate", "year": 2035, "value": 1.4}])
print(time.perf_counter() - started)
"""


def show(work: str, released: object, now: object, target: str, measured: str, is_met: bool) -> None:
    print(f"| {work} | {released} | {now} | {target} | {measured} | {'met' if is_met else 'MISSED'} |", flush=True)


def _show_builds(work: str, released: Run, now: Run) -> None:
    ratio = now.seconds / released.seconds
    show(work, released, now, f"{SLOWER_AT_MOST} times the time", f"{ratio:.2f}", ratio <= SLOWER_AT_MOST)


class Benchmark:
    """A method for each row."""

    def __init__(self, scratch: Path) -> None:
        self.scratch, self.out = scratch, scratch / "output"
        self.released, self.now = Checkout.released(scratch), Checkout(ROOT)

    def galicia(self) -> None:
        rounds = [[each.build(GALICIA, self.out) for each in (self.released, self.now)] for _ in range(REPEATS)]
        _show_builds("Default build", *(median(list(runs)) for runs in zip(*rounds, strict=True)))
        megabytes = (self.out / "poboa.duckdb").stat().st_size / 1e6
        show("Its result", "", f"{megabytes:.0f} MB", "under 150 MB", "", megabytes < 150)

    def spain(self) -> None:
        if not SPAIN.is_dir():
            print(f"| Spain build | | | | not run: no folder at {SPAIN} | |")
            return
        _show_builds("Spain build", *(each.build(SPAIN, self.out) for each in (self.released, self.now)))

    def all_spain(self) -> None:
        data = self._synthetic(47, 173)
        released, now = (each.build(data, self.out) for each in (self.released, self.now))
        _show_builds("8,131 synthetic municipalities", released, now)
        show("Their memory", "", f"{now.gigabytes:.1f} GB", "4 GB", "", now.gigabytes <= 4)

    def scale(self) -> None:
        small, large = (self.now.build(self._synthetic(provinces, 313), self.out) for provinces in (1, 10))
        ratio = large.seconds / small.seconds
        show("3,130 against 313", "", f"{large} against {small}", "10 times", f"{ratio:.1f} times", ratio <= 10)

    def kernel(self) -> None:
        outs = {self.released: self.scratch / "released-kernel", self.now: self.scratch / "kernel"}
        for checkout, out in outs.items():
            checkout.build(GALICIA, out, "{grouped_levels: [concello]}")
        rounds = [[_kernel_seconds(*each) for each in outs.items()] for _ in range(KERNEL_REPEATS)]
        released, now = map(min, zip(*rounds, strict=True))
        work = "Kernel: 53 areas, 15 years, single ages"
        show(work, f"{released:.3f} s", f"{now:.3f} s", "no slower", f"{now / released:.2f}", now <= released)

    def api(self) -> None:
        self.now.build(GALICIA, self.out)
        seconds = float(self.now.run(sys.executable, "-c", API, self.out).output)
        show("A new scenario, `run_scenario`", "", f"{seconds:.2f} s", "2 s", "", seconds <= 2)

    def tests(self) -> None:
        seconds = self.now.run("make", "test", POBOA_SHARED=str(self.scratch / "nothing")).seconds
        show("`make test`", "", f"{seconds:.0f} s", "240 s", "", seconds <= 240)

    def records(self) -> None:
        for masked in (True, False):
            seconds, gigabytes = microdata.measure(self.scratch, microdata.RECORDS, masked)
            work = f"Import {microdata.RECORDS:,} register records, {'masked' if masked else 'unmasked'}"
            show(work, "", f"{seconds:.0f} s, {gigabytes:.2f} GB", "120 s, 2 GB", "", seconds <= 120 and gigabytes <= 2)

    def _synthetic(self, provinces: int, municipalities_in_each: int) -> Path:
        data, leaves = self.scratch / f"synthetic-{provinces}", provinces * municipalities_in_each
        size = ("--areas", f"{provinces},{municipalities_in_each}", "--people", str(leaves * PEOPLE_PER_AREA))
        self.now.run(BIN / "poboa", "synthesize", data, *size, "--format", "parquet", "--no-months")
        return data


def _kernel_seconds(checkout: Checkout, out: Path) -> float:
    paths = os.pathsep.join(str(checkout.folder / name) for name in ("src", "benchmarks"))
    return float(checkout.run(sys.executable, "-c", KERNEL, out, PYTHONPATH=paths).output)


if __name__ == "__main__":
    rows = [name for name in vars(Benchmark) if not name.startswith("_")]
    if unknown := set(sys.argv[1:]) - set(rows):
        sys.exit(f"No such row: {', '.join(sorted(unknown))}. The rows are: {' '.join(rows)}")
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(Path(folder))
        print("| Work | Released | Now | Target | Ratio | |\n|---|---|---|---|---|---|")
        for row in sys.argv[1:] or rows:
            getattr(benchmark, row)()
