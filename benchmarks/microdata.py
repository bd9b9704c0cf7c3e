"""Importing a synthetic register of Spain's size."""

import gzip
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

from poboa.evaluation.synthetic.records import BLANK, fixed_width
from poboa.inputs.importing.records.record_layouts import shipped_layouts

RECORDS = 47_000_000
MUNICIPALITIES, PROVINCES = 8131, 52
MASKED_UP_TO = 10_000
AT_ONCE = 500_000


def places() -> tuple[np.ndarray, np.ndarray]:
    municipality, province = np.divmod(np.arange(MUNICIPALITIES), PROVINCES)
    return province + 1, municipality + 1


def write_areas(folder: Path) -> None:
    lines = ["area_code,name,level,parent_code", "S,Synthetic country,country,"]
    lines += [f"{number:02},Synthetic province {number},province,S" for number in range(1, PROVINCES + 1)]
    lines += [f"{p:02}{m:03},Synthetic town {p}-{m},municipality,{p:02}" for p, m in zip(*places(), strict=True)]
    folder.mkdir()
    (folder / "areas.csv").write_text("\n".join(lines), encoding="utf-8")


def write_register(path: Path, records: int, masked: bool) -> None:
    """Synthetic people in no order, which is the hardest to count, in municipalities of very uneven size."""
    rng = np.random.default_rng(0)
    shares = rng.lognormal(0, 1.8, MUNICIPALITIES)
    shares /= shares.sum()
    province, municipality = places()
    municipality = np.where(masked & (shares * records <= MASKED_UP_TO), BLANK, municipality)
    with gzip.open(path, "wb", compresslevel=1) as file:
        for start in range(0, records, AT_ONCE):
            size = min(AT_ONCE, records - start)
            place, age = rng.choice(MUNICIPALITIES, size, p=shares), rng.integers(0, 101, size)
            fields = {"province": province[place], "municipality": municipality[place]}
            fields |= {"sex": rng.choice([1, 6], size), "age": np.where(age == 100, 999, age)}
            file.write(fixed_width(fields, shipped_layouts()["padron"]))


def measure(scratch: Path, records: int, masked: bool) -> tuple[float, float]:
    """Seconds and gigabytes of the whole command. It must also count everyone."""
    folder, register = scratch / f"masked-{masked}", scratch / "synthetic_padron_2016.txt.gz"
    write_areas(folder)
    print(f"Writing {records:,} synthetic records", file=sys.stderr)
    write_register(register, records, masked)
    command = [sys.executable, "-m", "poboa", "import", register, "--as", "population", "--data", folder]
    started = time.perf_counter()
    _, status, usage = os.wait4(subprocess.Popen(command, stdout=subprocess.DEVNULL).pid, 0)
    seconds = time.perf_counter() - started
    if status:
        sys.exit("The import failed.")
    rows = pd.read_csv(folder / "population.csv", usecols=["area_code", "count"], dtype={"area_code": str})
    counted = rows["count"][rows["area_code"].str.len() == (2 if masked else 5)].sum()
    if counted != records:
        sys.exit(f"The import counted {counted:,} of {records:,} people.")
    return seconds, usage.ru_maxrss * 1024 / 1e9
