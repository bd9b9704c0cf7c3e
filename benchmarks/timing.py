"""Running a command in this checkout or in the released one, with its time and its peak memory."""

import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BIN = Path(sys.executable).parent
RELEASED_COMMIT = "8685378"


@dataclass
class Run:
    seconds: float
    gigabytes: float
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.0f} s, {self.gigabytes:.2f} GB"


@dataclass(frozen=True)
class Checkout:
    folder: Path

    @classmethod
    def released(cls, scratch: Path) -> "Checkout":
        folder, archive = scratch / "released", scratch / "released.tar"
        if subprocess.run(["git", "archive", "--output", archive, RELEASED_COMMIT], cwd=ROOT).returncode:
            sys.exit(f"The benchmark needs the commit {RELEASED_COMMIT}. Fetch the whole history.")
        shutil.unpack_archive(archive, folder)
        subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "src"], check=True)
        return cls(folder)

    def run(self, *command: str | Path, **environment: str) -> Run:
        variables = os.environ | {"PYTHONPATH": str(self.folder / "src")} | environment
        started = time.perf_counter()
        process = subprocess.Popen(command, cwd=self.folder, env=variables, stdout=subprocess.PIPE, text=True)
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{command} failed:\n{output[-3000:]}")
        return Run(time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9, output)

    def build(self, data: Path, out: Path, settings: str = "{}") -> Run:
        """From cold: no earlier parse is reused."""
        print(f"Building {data.name} in {self.folder.name}", file=sys.stderr)
        shutil.rmtree(out, ignore_errors=True)
        paths = (f"--target-path={out / 'target'}", f"--log-path={out / 'logs'}")
        return self.run(BIN / "dbt", "build", "--vars", settings, *paths, POBOA_DATA=str(data), POBOA_OUT=str(out))


def median(runs: list[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
