"""The projection of one level, year by year (Projections 2012, "Procedimiento de cálculo").

Levels are projected from the top down, each with the finished years of the level above it.
"""

from collections.abc import Sequence

from poboa.method import consistency, migration
from poboa.method.step import Rates, Step, Targets, next_population
from poboa.method.year import Hypotheses, January, Year
from poboa.numerics.arrays import Array
from poboa.numerics.raking import Boxes

MAX_REVISIONS = 25


def project_level(
    hypotheses: Hypotheses, above: Sequence[Year] | None = None, extensions: Sequence["Extension"] = ()
) -> list[Year]:
    """Without `extensions`, this is IGE's method alone."""
    years: list[Year] = []
    population = hypotheses.population
    for index in range(hypotheses.horizon):
        years.append(project_year(January(hypotheses, index, population, above[index] if above else None), extensions))
        population = years[-1].population
    return years


def project_year(january: January, extensions: Sequence["Extension"]) -> Year:
    # 1. The year's rates. Comarcas' departure rates are set to keep their shares of the province's flows.
    rates = january.hypotheses.rates(january.index)
    for extension in extensions:
        rates = extension.rates(january, rates)
    rates = migration.with_constant_shares(january, rates)

    # 2. Births, deaths, moves and survivors, with the correction factors that make them sum to the parent's.
    targets = sum((extension.targets(january, rates) for extension in extensions), Targets())
    for _ in range(MAX_REVISIONS):
        step = consistency.consistent_step(january, rates, targets)
        death_rates = consistency.period_death_rates(january, rates, step)
        tried = rates
        for extension in extensions:
            rates = extension.revised_rates(january, rates, step, death_rates)
        if rates is tried:
            break

    # 3. The survivors grow a year older: all of a single age move up, and the share R of a group.
    end, moved = consistency.consistent_ageing(january, step)
    population = next_population(end, moved)
    stocks = [boxes for extension in extensions for boxes in extension.stock_targets(january, population)]
    end, moved = consistency.adjusted_to_stocks(january, end, moved, stocks)

    return Year(january, rates, targets, stocks, step, death_rates, end, moved)


class Extension:
    """The four places at which something beyond the documents may hand the loop rates or targets.

    A subclass overrides those that it needs, and never changes an array that it is given. Extensions are asked in
    order. Of two targets that disagree the later holds, and the parent's figure holds over both.
    """

    def rates(self, january: January, rates: Rates) -> Rates:
        """The rates to assume for the year."""
        return rates

    def targets(self, january: January, rates: Rates) -> Targets:
        """Numbers that the year's events must sum to."""
        return Targets()

    def revised_rates(self, january: January, rates: Rates, step: Step, death_rates: Array) -> Rates:
        """Rates with which to repeat the step, or `rates` itself to accept it."""
        return rates

    def stock_targets(self, january: January, population: Array) -> Sequence[Boxes]:
        """Numbers that the next January's `population` must sum to. The difference is an adjustment, not an event."""
        return ()
