"""`make bench`: each piece of work beside its target. Arguments choose rows."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from kernel import kernel_seconds

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(sys.executable).parent
SPAIN = Path(os.environ.get("POBOA_SHARED", ROOT.parent / "shared")) / "data" / "spain"
PEOPLE_PER_AREA = 1000
API = """
import sys, time
started = time.perf_counter()
from poboa import run_scenario
imported = time.perf_counter()
run_scenario(sys.argv[1], [{"measure": "total_fertility_rate", "year": 2035, "value": 1.4}])
print(imported - started, time.perf_counter() - imported)
"""


@dataclass
class Run:
    seconds: float
    gigabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.0f} s, {self.gigabytes:.2f} GB"

    @property
    def overhead(self) -> str:
        """dbt's own time is what lies outside its nodes, plus what the quickest node of each kind takes."""
        kinds = (r"OK (?:created|loaded) .* in ([\d.]+)s\]", r"PASS .* in ([\d.]+)s\]")
        nodes = [[float(each) for each in re.findall(kind, self.output)] for kind in kinds]
        publishing = sum(float(each) for each in re.findall(r"OK hook.* in ([\d.]+)s\]", self.output))
        work = sum(sum(times) - min(times) * len(times) for times in nodes) + publishing
        return f"dbt {self.seconds - work:.0f} s, our work {work:.0f} s"


def measure(*command: str | Path, **environment: str) -> Run:
    started = time.perf_counter()
    process = subprocess.Popen(command, cwd=ROOT, env=os.environ | environment, stdout=subprocess.PIPE, text=True)
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed:\n{output[-3000:]}")
    return Run(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9, output)


def dbt_build(data: Path, out: Path, settings: str = "{}") -> Run:
    """From cold: no earlier parse is reused."""
    paths = (f"--target-path={out / 'target'}", f"--log-path={out / 'logs'}")
    command = (BIN / "dbt", "build", "--no-use-colors", "--vars", settings, *paths)
    return measure(*command, POBOA_DATA=str(data), POBOA_OUT=str(out))


def synthetic_build(areas: str, leaves: int, scratch: Path) -> Run:
    data, out = scratch / "synthetic", scratch / "synthetic-output"
    size = ("--areas", areas, "--people", str(leaves * PEOPLE_PER_AREA))
    measure(BIN / "poboa", "synthesize", data, *size, "--format", "parquet", "--no-months")
    run = dbt_build(data, out)
    for folder in (data, out):
        shutil.rmtree(folder)
    return run


def show(work: str, target: str, measured: str, is_met: bool, note: str = "") -> None:
    print(f"| {work} | {target} | {measured} | {'met' if is_met else 'MISSED'} | {note} |", flush=True)


def main(scratch: Path, chosen: list[str]) -> None:
    galicia = ROOT / "data" / "galicia"
    default = cache(lambda: dbt_build(galicia, scratch / "galicia"))
    print("| Work | Target | Measured | | Of which |\n|---|---|---|---|---|")
    if "kernel" in chosen:
        dbt_build(galicia, scratch / "single", "{grouped_levels: [concello]}")
        seconds = kernel_seconds(scratch / "single")
        show("Kernel: 53 areas, 15 years, single ages", "0.1 s", f"{seconds:.3f} s", seconds <= 0.1)
    if "galicia" in chosen:
        run = default()
        show("Default `dbt build`", "45 s, 1.5 GB", str(run), run.seconds <= 45 and run.gigabytes <= 1.5, run.overhead)
    if "spain" in chosen and not SPAIN.is_dir():
        print(f"| Spain build | 120 s, 3 GB | not run: no folder at {SPAIN} | | |")
    elif "spain" in chosen:
        run = dbt_build(SPAIN, scratch / "spain")
        show("Spain build", "120 s, 3 GB", str(run), run.seconds <= 120 and run.gigabytes <= 3, run.overhead)
    if "api" in chosen:
        default()
        imports, call = map(float, measure(sys.executable, "-c", API, scratch / "galicia").output.split())
        show("A new scenario, `run_scenario`", "2 s", f"{call:.2f} s", call <= 2, f"besides {imports:.2f} s to import")
    if "scale" in chosen:
        small, large = synthetic_build("1,313", 313, scratch), synthetic_build("10,313", 3130, scratch)
        ratios = large.seconds / small.seconds, large.gigabytes / small.gigabytes
        measured = "{:.1f} x time, {:.1f} x memory".format(*ratios)
        show("Synthetic, 3,130 areas against 313", "11 x", measured, max(ratios) <= 11, f"{large} against {small}")
    if "all_spain" in chosen:
        run = synthetic_build("47,173", 8131, scratch)
        show("Synthetic, 8,131 areas", "600 s, 8 GB", str(run), run.seconds <= 600 and run.gigabytes <= 8, run.overhead)


if __name__ == "__main__":
    rows = ["kernel", "galicia", "spain", "api", "scale", "all_spain"]
    if unknown := set(sys.argv[1:]) - set(rows):
        sys.exit(f"No such row: {', '.join(sorted(unknown))}. The rows are: {' '.join(rows)}")
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder), sys.argv[1:] or rows)
