"""`make bench`: each piece of work beside its target, and beside the released commit on the same input."""

import os
import sys
import tempfile
from pathlib import Path

import microdata
from timing import BIN, ROOT, Checkout, median

GALICIA = ROOT / "data" / "galicia"
SPAIN = Path(os.environ.get("POBOA_SHARED", ROOT.parent / "shared")) / "data" / "spain"
PEOPLE_PER_AREA = 1000
REPEATS = 3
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


class Benchmark:
    """A method for each row."""

    def __init__(self, scratch: Path) -> None:
        self.scratch, self.out = scratch, scratch / "output"
        self.released, self.now = Checkout.released(scratch), Checkout(ROOT)

    def galicia(self) -> None:
        checkouts = Checkout.of_one_model(self.scratch), self.released, self.now
        rounds = [[each.build(GALICIA, self.out) for each in checkouts] for _ in range(REPEATS)]
        least, released, now = (median(list(runs)) for runs in zip(*rounds, strict=True))
        target, ratio = f"4 times a one-model project's {least.seconds:.1f} s", now.seconds / least.seconds
        show("Default build", released, now, target, f"{ratio:.1f} times", ratio <= 4)

    def spain(self) -> None:
        if not SPAIN.is_dir():
            print(f"| Spain build | | | half the time | not run: no folder at {SPAIN} | |")
            return
        released, now = (each.build(SPAIN, self.out) for each in (self.released, self.now))
        ratio = now.seconds / released.seconds
        show("Spain build", released, now, "half the time", f"{ratio:.2f}", ratio <= 0.5)

    def all_spain(self) -> None:
        data = self._synthetic(47, 173)
        released, now = (each.build(data, self.out) for each in (self.released, self.now))
        ratio = now.seconds / released.seconds
        is_met = ratio <= 0.5 and now.gigabytes <= 4
        show("8,131 synthetic municipalities", released, now, "half the time, and 4 GB", f"{ratio:.2f}", is_met)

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
