"""The projection kernel alone: Galicia's 53 comarcas in single ages, under their four provinces."""

import time
from pathlib import Path

from poboa.extensions.projection.all_scenarios import Projection
from poboa.extensions.scenarios.paths import Paths
from poboa.method.loop import project_level
from poboa.runtime.result import open_result

COMARCAS = 2
REPEATS = 7


def kernel_seconds(out: Path) -> float:
    """The median time of 15 years with origin-destination flows and parent consistency. `out` has no grouped level."""
    with open_result(out) as result:
        projection = Projection(lambda table: result.table(f"stages.{table}").to_arrow_table())
        provinces = projection.run(result.table("stages.stg_assumptions").df())[COMARCAS - 1]
    hypotheses = projection.hypotheses[COMARCAS]
    assert hypotheses.population.shape == (53, 2, 101)
    assert hypotheses.shares
    times = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        project_level(hypotheses, provinces.years, projection.extensions(hypotheses, Paths(hypotheses)))
        times.append(time.perf_counter() - started)
    return sorted(times)[REPEATS // 2]
