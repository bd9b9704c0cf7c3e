"""Write a small folder of invented figures, to be edited into a real one."""

from pathlib import Path

import numpy as np

from poboa.errors import PoboaError

_YEARS = range(2022, 2025)
_AGES = np.arange(101)
_GROUPS = np.arange(0, 90, 5)
_SEXES = ("F", "M")
# Code: name, people of each sex at each young age, and yearly arrivals from and departures to abroad.
_TOWNS = {
    "N": ("Northtown", 500, 700, 450),
    "S": ("Southport", 300, 350, 280),
    "H": ("Hillside", 120, 90, 110),
}
_MOVES_PER_PAIR = 0.004
_DESCRIPTION = """\
# Every figure in this folder is invented. Replace the tables with your own, run `poboa check --data` on the
# folder, and then change the name and remove the line `synthetic`.
name: Synthetic example
synthetic: true
credits:
  - Synthetic figures written by poboa init. They describe no real place.
settings:
  horizon: 15
"""
_HEADERS = {
    "areas": "area_code,name,level,parent_code",
    "population": "area_code,date,sex,age_from,age_to,count",
    "births": "area_code,year,age_from,age_to,count",
    "deaths": "area_code,year,sex,age_from,age_to,count",
    "migration": "origin,destination,year,count",
}

_DEATH_RATES = 0.0002 + 0.003 * (_AGES == 0) + np.outer([1.0e-5, 2.0e-5], np.exp(0.103 * _AGES))
_FERTILITY = 0.11 * np.exp(-0.5 * ((_AGES - 31) / 5.5) ** 2) * ((_AGES >= 15) & (_AGES < 50))
_MOVERS = 0.3 * np.exp(-_AGES / 30) + np.exp(-0.5 * ((_AGES - 29) / 9) ** 2) * np.ones((2, 1))


def write_starter(folder: Path) -> list[str]:
    """Returns the names of the files. The folder must be new or empty, so that nothing is overwritten."""
    if folder.exists() and (not folder.is_dir() or any(not path.name.startswith(".") for path in folder.iterdir())):
        raise PoboaError(f"{folder} is already there and is not an empty folder. Give a new one.")
    files = {f"{name}.csv": "\n".join([_HEADERS[name], *rows, ""]) for name, rows in _invent().items()}
    files["dataset.yml"] = _DESCRIPTION
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return list(files)


def _invent() -> dict[str, list[str]]:
    """Age each town a year at a time, so that its stocks and events nearly agree."""
    rows: dict[str, list[str]] = {name: [] for name in _HEADERS}
    rows["areas"] = [
        "X,Exampleland (synthetic),country,",
        *(f"{code},{town[0]},town,X" for code, town in _TOWNS.items()),
    ]
    shape = np.exp(-np.cumsum(_DEATH_RATES, axis=1)) * (0.72 + 0.28 * np.exp(-0.5 * ((_AGES - 45) / 18) ** 2))
    people = {code: town[1] * shape for code, town in _TOWNS.items()}
    for year in _YEARS:
        moves = _moves({code: stock.sum() for code, stock in people.items()})
        rows["migration"] += [
            f"{origin},{destination},{year},{count}" for (origin, destination), count in moves.items()
        ]
        for code, stock in people.items():
            births, deaths = stock[0] * _FERTILITY, stock * (1 - np.exp(-_DEATH_RATES))
            rows["population"] += _by_sex(f"{code},{year}-01-01", stock)
            rows["births"] += [
                f"{code},{year},{age},{age + 4},{births[age : age + 5].sum():.0f}" for age in range(15, 50, 5)
            ]
            rows["deaths"] += _by_sex(f"{code},{year}", deaths)
            net = sum(count * ((end == code) - (start == code)) for (start, end), count in moves.items())
            survivors = stock - deaths + net * _MOVERS / _MOVERS.sum()
            people[code] = np.column_stack([births.sum() * np.array([0.485, 0.515]), survivors[:, :-1]])
            people[code][:, -1] += survivors[:, -1]
    for code, stock in people.items():
        rows["population"] += _by_sex(f"{code},{_YEARS.stop}-01-01", stock)
    return rows


def _moves(sizes: dict[str, float]) -> dict[tuple[str, str], int]:
    moves: dict[tuple[str, str], int] = {}
    for code, (_, _, arrivals, departures) in _TOWNS.items():
        moves |= {("abroad", code): arrivals, (code, "abroad"): departures}
        moves |= {(code, other): round(_MOVES_PER_PAIR * sizes[code]) for other in _TOWNS if other != code}
    return moves


def _by_sex(subject: str, counts: np.ndarray) -> list[str]:
    return [
        f"{subject},{sex},{age},{'' if age == _GROUPS[-1] else age + 4},{count:.0f}"
        for sex, grouped in zip(_SEXES, np.add.reduceat(counts, _GROUPS, axis=1), strict=True)
        for age, count in zip(_GROUPS, grouped, strict=True)
    ]
