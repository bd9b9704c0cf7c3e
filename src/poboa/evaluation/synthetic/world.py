"""A simulated world, and the input folder that describes it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
import yaml

from poboa.errors import PoboaError
from poboa.evaluation.synthetic import tables
from poboa.evaluation.synthetic.people import Integers
from poboa.evaluation.synthetic.scenario import Scenario
from poboa.evaluation.synthetic.territory import Territory
from poboa.evaluation.synthetic.truth import Truth

CHOICES = {
    "stocks": ("all", "first", "none"),
    "source": ("estimate", "census", "register"),
    "file_format": ("csv", "parquet"),
}


@dataclass(frozen=True)
class World:
    """What happened and why. Stocks are [year, leaf, sex, age]; `january` also has the year after the last."""

    scenario: Scenario
    territory: Territory
    truth: Truth
    january: Integers
    july: Integers
    census: pd.DataFrame | None
    births: pd.DataFrame
    deaths: pd.DataFrame
    migration: pd.DataFrame

    def write(
        self,
        folder: Path | str,
        *,
        stocks: str = "all",
        source: str = "estimate",
        july: bool = False,
        months: bool = True,
        file_format: str = "csv",
    ) -> Path:
        """Write an input folder, at full detail for the lowest level, and return it.

        `stocks` says which 1 January stocks to write and `source` what they claim to be. The scenario's census is
        always written. No table is ever overwritten.
        """
        folder = Path(folder)
        for name, value in {"stocks": stocks, "source": source, "file_format": file_format}.items():
            if value not in CHOICES[name]:
                raise PoboaError(f"{name} must be one of {', '.join(CHOICES[name])}, not {value!r}")
        check_request(self.scenario, folder, stocks, july)
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "dataset.yml").write_text(yaml.safe_dump(self.description(), sort_keys=False), encoding="utf-8")
        _write_table(folder / f"areas.{file_format}", [self.territory.areas.astype("str")])
        _write_table(folder / f"population.{file_format}", self._population(stocks, source, july))
        for name in tables.EVENTS:
            events = getattr(self, name) if months else tables.without_months(getattr(self, name))
            events = tables.with_zero_totals(events, self.territory.leaf_codes, self.scenario.event_years)
            _write_table(folder / f"{name}.{file_format}", [events])
        return folder

    def description(self) -> dict[str, object]:
        return {
            "name": f"Synthetic country (seed {self.scenario.seed})",
            "synthetic": True,
            "credits": ["Synthetic data from poboa synthesize: it describes no real population"],
            "settings": {"grouped_levels": self.territory.areas["level"].unique().tolist()[2:]},
        }

    def _population(self, stocks: str, source: str, july: bool) -> Iterator[pd.DataFrame]:
        codes, first_year = self.territory.leaf_codes, self.scenario.first_year
        for year, stock in enumerate(self.january[: {"all": None, "first": 1, "none": 0}[stocks]], first_year):
            yield tables.stock_rows(stock, f"{year}-01-01", source, codes)
        for year, stock in enumerate(self.july if july else [], first_year):
            yield tables.stock_rows(stock, f"{year}-07-01", "estimate", codes)
        if self.census is not None:
            yield self.census


def check_request(scenario: Scenario, folder: Path, stocks: str, july: bool) -> None:
    """Refuse a folder that would have no population, or that already holds a data set."""
    if stocks == "none" and scenario.census_year is None and not july:
        raise PoboaError("there would be no population to write: ask for 1 January stocks, 1 July stocks or a census")
    for name in ("dataset", "areas", "population", *tables.EVENTS):
        for existing in folder.glob(f"{name}.*"):
            raise PoboaError(f"{existing} already exists: write synthetic data to a new folder")


def _write_table(path: Path, parts: Iterable[pd.DataFrame]) -> None:
    """One part at a time, so that a large table is never whole in memory."""
    batches = (pa.Table.from_pandas(part, preserve_index=False).replace_schema_metadata() for part in parts)
    first = next(batches)
    writer = pyarrow.csv.CSVWriter if path.suffix == ".csv" else pyarrow.parquet.ParquetWriter
    with writer(str(path), first.schema) as file:
        file.write_table(first)
        for batch in batches:
            file.write_table(batch)
