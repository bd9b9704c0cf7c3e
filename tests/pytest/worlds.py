"""Small synthetic input folders for the tests, and ways to read a replayed build."""

import numpy as np
import pandas as pd
import yaml

TREE = [
    ("R", "Root", "country", None),
    ("A", "A", "province", "R"),
    ("B", "B", "province", "R"),
    ("A1", "A1", "town", "A"),
    ("A2", "A2", "town", "A"),
    ("B1", "B1", "town", "B"),
    ("B2", "B2", "town", "B"),
]
TOWNS = {"A1": 40, "A2": 10, "B1": 25, "B2": 5}


def write(folder, areas=TREE, region=None, settings=None, **tables):
    """Write a folder from lists of rows or data frames."""
    folder.mkdir(parents=True, exist_ok=True)
    pd.DataFrame(areas, columns=["area_code", "name", "level", "parent_code"]).to_csv(folder / "areas.csv", index=False)
    for name, rows in tables.items():
        pd.DataFrame(rows).convert_dtypes().to_csv(folder / f"{name}.csv", index=False)
    about = {"name": "Synthetic test", "synthetic": True, "settings": {"horizon": 3, **(settings or {})}}
    (folder / "dataset.yml").write_text(yaml.safe_dump(about | ({"region": region} if region else {})))
    return folder


def pyramid(code, year, size, width=5, **columns):
    """Stock rows by sex and age, with about `size` people at each young single age."""
    return [
        {
            "area_code": code,
            "date": f"{year}-01-01",
            "sex": sex,
            "age_from": age,
            "age_to": age + width - 1 if age < 100 else None,
            "count": round(size * (width if age < 100 else 1) * np.exp(-((age / 84) ** 8))),
            **columns,
        }
        for sex in "MF"
        for age in range(0, 101, width)
    ]


def total(code, year, count, **columns):
    return {"area_code": code, "date": f"{year}-01-01", "count": count, **columns}


def events(counts, years, **columns):
    return [
        {"area_code": code, "year": year, "count": count, **columns} for code, count in counts.items() for year in years
    ]


def move(origin, destination, year, count, **columns):
    return {"origin": origin, "destination": destination, "year": year, "count": count, **columns}


def towns(sizes=TOWNS, stock_years=(2019, 2020), years=(2019,)):
    """The tables of a plain data set: five-year ages, and total births and deaths."""
    return {
        "population": [
            row for code, size in sizes.items() for year in stock_years for row in pyramid(code, year, size)
        ],
        "births": events({code: round(1.4 * size) for code, size in sizes.items()}, years),
        "deaths": events({code: round(1.8 * size) for code, size in sizes.items()}, years),
    }


def one(session, query):
    [row] = session.sql(query).fetchall()
    return row[0] if len(row) == 1 else row


def column(session, query):
    return np.array([row[0] for row in session.sql(query).fetchall()])


def stock(session, code, date):
    return one(
        session,
        f"select sum(population) from population_estimates where area_code = '{code}' and reference_date = '{date}'",
    )


def indicator(session, name, code, scenario="central"):
    """An indicator in each year that has it."""
    where = f"area_code = '{code}' and scenario = '{scenario}' and {name} is not null"
    return column(session, f"select {name} from indicators where {where} order by year")


def findings(session, finding):
    return session.sql(f"from input_findings where finding = '{finding}'").df()


def lowest_estimates(session, world, month=1):
    """[year, area, sex, age], to set beside a synthetic world's true stocks."""
    values = column(
        session,
        f"""select population from population_estimates
        where month(reference_date) = {month}
            and area_code not in (select parent_code from areas where parent_code is not null)
        order by reference_date, area_code, sex desc, age""",
    )
    return values.reshape(-1, *world.january.shape[1:])
