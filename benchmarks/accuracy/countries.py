"""The data sets, their launches, and the outside forecasts that we compare ourselves with."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Country:
    name: str
    folder: str
    launches: tuple[int, ...]
    scored_levels: int = 1  # how many of the lowest levels

    def data(self, root: Path) -> Path:
        return root / self.folder


COUNTRIES = (
    Country("Australia", "world/australia", (1996, 2001, 2006, 2011)),
    Country("England", "world/england", (2006, 2009, 2012, 2014)),
    Country("New Zealand", "world/new_zealand", (2001, 2006, 2008, 2010)),
    Country("Norway", "world/norway", (2009, 2011, 2013, 2016)),
    Country("Spain", "spain", (2006, 2009, 2012, 2015, 2018, 2020), scored_levels=3),
    Country("Sweden", "world/sweden", (1981, 1986, 1991, 1996, 2001, 2006, 2011)),
)

# Country, launch and horizon, with the outright MAPE of an outside forecast of the same areas where there is one.
HEADLINE_LAUNCHES = {
    ("Sweden", 1996, 10): "",
    ("Sweden", 2006, 10): "",
    ("Norway", 2011, 10): "",
    ("Norway", 2016, 5): "Statistics Norway 3.39",
    ("England", 2012, 7): "ONS 2.02",
    ("Australia", 2006, 10): "A published LSTM 9.75",
    ("New Zealand", 2006, 9): "",
    ("New Zealand", 2008, 7): "",
}
