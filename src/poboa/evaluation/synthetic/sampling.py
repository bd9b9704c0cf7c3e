"""Ways to pick the people who have an event in a month. Each returns their rows."""

import numpy as np

from poboa.errors import PoboaError
from poboa.evaluation.synthetic.people import AGES, Floats, Integers, People


def at_random(people: People, day: int, level: Floats, by_age: Floats, rng: np.random.Generator) -> Integers:
    """Independent draws at the yearly rate level[leaf, sex, nationality] x by_age[sex, age]; the unborn are left out.

    Candidates are drawn at the highest rate and then thinned, so the work grows with the events. Someone drawn twice
    is listed twice.
    """
    highest = level.max() * by_age.max()
    rows = rng.integers(max(len(people), 1), size=rng.poisson(len(people) * highest / 12))
    some = people[rows]
    rate = level[some.leaf, some.sex, some.foreign] * by_age[some.sex, some.age(day)]
    return rows[(rng.uniform(0, highest, len(rows)) < rate) & (some.born < day)]


def evenly(
    people: People, day: int, level: Floats, calendar: Floats, province: Integers, rng: np.random.Generator
) -> Integers:
    """Systematic sampling at the yearly rate level[leaf, sex] x calendar[age].

    Each province and sex gets its expected number at every run of ages, to within one person.
    """
    age = people.age(day)
    order = rng.permutation(len(people))
    cell = (2 * province[people.leaf] + people.sex) * len(AGES) + age
    order = order[np.argsort(cell.astype(np.min_scalar_type(cell.max(initial=0)))[order], kind="stable")]
    chance = level[people.leaf, people.sex] * calendar[age] * (people.born < day) / 12
    return order[np.diff(np.floor(rng.random() + chance[order].cumsum()), prepend=0) > 0]


def foreigners(people: People, day: int, count: int, calendar: Floats, rng: np.random.Generator) -> Integers:
    """Exactly `count` foreigners, with chances in proportion to the calendar."""
    rows = np.flatnonzero((people.foreign == 1) & (people.born < day))
    if count > len(rows):
        raise PoboaError(f"the exit regression needs {count} foreigners and {len(rows)} are left: simulate more people")
    waiting_time = rng.exponential(1 / calendar[people[rows].age(day)])
    return rows[np.argsort(waiting_time)[:count]]
