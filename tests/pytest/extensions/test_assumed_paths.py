"""A cubic link leaves without a kink, whatever came before it. The right values are worked out by hand."""

import numpy as np
import pandas as pd
import pytest

from poboa.extensions.scenarios.assumed_paths import assumed_factor

YEARS = np.arange(2025, 2036)


@pytest.mark.parametrize(("kind", "start"), [("level", 100), ("difference", 0), ("ratio", 1)])
@pytest.mark.parametrize(("before", "slope"), [("linear", 2), ("parabola_from_level", 4), ("parabola", 0), ("step", 0)])
def test_a_cubic_leaves_with_the_slope_of_the_link_before(kind, start, before, slope):
    """Up by 10 in five years, and by 10 more in the next five."""
    rows = pd.DataFrame(
        {"kind": kind, "year": [2029, 2034], "value": [start + 10, start + 20], "link": [before, "cubic"]}
    )
    factor = assumed_factor(rows, YEARS, np.full(len(YEARS), 100.0))
    path = {"level": 100 * factor, "difference": 100 * factor - 100, "ratio": factor}[kind]
    # A fifth of the way, Hermite's polynomials give 0.104 of the rise and 0.128 of five years at the first slope.
    assert path[YEARS == 2030] == pytest.approx(start + 10 + 0.104 * 10 + 0.128 * 5 * slope)
    assert path[YEARS >= 2034] == pytest.approx(start + 20)
