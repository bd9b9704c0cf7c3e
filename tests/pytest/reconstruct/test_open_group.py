"""Single ages inside an open group."""

import numpy as np
import pytest

from poboa.reconstruct.stable import with_open_group_continued

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("open_age", [85, 90])
def test_an_open_group_continues_the_ages_below_it(open_age):
    """The truth dies 40% faster than the model, which on its own puts far too many of the open group at 100+."""
    ages = np.arange(131)

    def stationary(level):
        alive = np.exp(-level * 2e-5 / 0.1 * np.expm1(0.1 * (ages + 0.5)))
        return np.tile(np.append(alive[:100], alive[100:].sum()), (1, 2, 1))

    model, true = stationary(1), stationary(1.4)
    stock = true.copy()
    stock[..., open_age:] = model[..., open_age:] * true[..., open_age:].sum() / model[..., open_age:].sum()
    assert stock[0, 0, 100] > 2 * true[0, 0, 100]
    found = with_open_group_continued(stock, model, open_age)
    assert found.sum() == pytest.approx(true.sum())
    assert found[..., :100] == pytest.approx(true[..., :100], rel=0.05)
    assert found[..., 100] == pytest.approx(true[..., 100], rel=0.1)
