"""Sorting rows whose ages overlap, such as single ages beside five-year groups, into sets in which none do."""

from itertools import pairwise

import numpy as np

from poboa.numerics.arrays import Index, Mask

Ages = tuple[int, int]  # a row's cells: from the first up to, and without, the second


def disjoint_sets(subject: Index, sex: Index, low: Index, high: Index) -> list[Index]:
    """Positions of rows, in sets without overlapping ages. A subject's scheme of age groups stays in one set."""
    width = int(high.max()) + 1
    code = low.astype(np.intp) * width + high
    present = np.flatnonzero(np.bincount(code))
    distinct = [divmod(each, width) for each in present.tolist()]
    if all(earlier[1] <= later[0] for earlier, later in pairwise(distinct)):
        return [np.arange(len(low))]
    series, column = np.unique(2 * subject + np.maximum(sex, 0), return_inverse=True)[1], np.searchsorted(present, code)
    has_ages = np.zeros((series.max() + 1, len(distinct)), dtype=bool)
    has_ages[series, column] = True
    set_of = _sets_of_series(has_ages, distinct)[series, column]
    return [np.flatnonzero(set_of == number) for number in range(set_of.max() + 1)]


def _sets_of_series(has_ages: Mask, distinct: list[Ages]) -> Index:
    """[series, ages]: the number of the set that each goes to. Series with the same rows are worked out once."""
    low, high = np.array(distinct).T
    clashes = (low[:, None] < high) & (low < high[:, None]) & ~np.eye(len(distinct), dtype=bool)
    widest_first = np.lexsort((-high, low))
    barred: list[Mask] = []  # for each set, the ages that would overlap its own
    seen: dict[bytes, Index] = {}
    for own in has_ages:
        if own.tobytes() in seen:
            continue
        numbers = seen[own.tobytes()] = np.full(len(distinct), -1)
        for scheme in _schemes(widest_first[own[widest_first]].tolist(), distinct):
            number = next((i for i, each in enumerate(barred) if not each[scheme].any()), len(barred))
            if number == len(barred):
                barred.append(np.zeros(len(distinct), dtype=bool))
            barred[number] |= clashes[scheme].any(axis=0)
            numbers[scheme] = number
    return np.array([seen[own.tobytes()] for own in has_ages])


def _schemes(positions: list[int], distinct: list[Ages]) -> list[list[int]]:
    """One series' ages as chains that do not overlap."""
    chains: list[list[int]] = []
    for position in positions:
        for chain in chains:
            if distinct[chain[-1]][1] <= distinct[position][0]:
                chain.append(position)
                break
        else:
            chains.append([position])
    return chains
