"""Simulated people, written as INE's individual records of the register, births, deaths and moves."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

from poboa.errors import PoboaError
from poboa.evaluation.synthetic.people import OPEN_AGE, Integers
from poboa.evaluation.synthetic.world import World
from poboa.inputs.importing.records.record_layouts import RecordLayout, shipped_layouts

BLANK = -1
LAYOUTS = {"population": "padron", "births": "births_2007", "deaths": "deaths_2009", "migration": "evr"}
_PROVINCES, _MUNICIPALITIES = 52, 999
_FOREIGN_COUNTRY = 110

Fields = Mapping[str, Integers]


def fixed_width(fields: Fields, layout: RecordLayout) -> bytes:
    """A line for each record. `BLANK` is written as spaces, as is all that the layout does not list."""
    size = len(next(iter(fields.values())))
    lines = np.full((size, (layout.length or 0) + 2), ord(" "), dtype=np.uint8)
    lines[:, -2:] = list(b"\r\n")
    for name, field in layout.fields.items():
        if name in fields and field.at:
            (start, width), values = field.at, fields[name]
            for place in range(width):
                digits = ord("0") + values // 10 ** (width - 1 - place) % 10
                lines[:, start - 1 + place] = np.where(values == BLANK, ord(" "), digits)
    return lines.tobytes()


@dataclass(frozen=True)
class RecordWriter:
    """As in INE's public files, a municipality of up to `masked_up_to` people on 1 January is left blank."""

    world: World
    masked_up_to: int = -1

    def write(self, folder: Path, records: Path) -> dict[str, list[Path]]:
        """Write an input folder with only its areas, and the files to import into it, by table."""
        scenario = self.world.scenario
        if len(scenario.areas) < 2 or scenario.provinces > _PROVINCES or self._per_province > _MUNICIPALITIES:
            raise PoboaError(f"records need up to {_PROVINCES} provinces, each of up to {_MUNICIPALITIES} areas")
        for each in (folder, records):
            each.mkdir(parents=True, exist_ok=True)
        self.areas().to_csv(folder / "areas.csv", index=False)
        (folder / "dataset.yml").write_text(yaml.safe_dump(self.world.description()), encoding="utf-8")
        files: dict[str, list[Path]] = {table: [] for table in LAYOUTS}
        for table, name in LAYOUTS.items():
            for year in scenario.event_years[: 1 if table == "population" else None]:
                fields = self._register(year) if table == "population" else self._events(table, year)
                files[table].append(records / f"synthetic_{table}_{year}.txt")
                files[table][-1].write_bytes(fixed_width(fields, shipped_layouts()[name]))
        return files

    @property
    def _per_province(self) -> int:
        return self.world.scenario.leaves // self.world.scenario.provinces

    def areas(self) -> pd.DataFrame:
        """The world's areas, with its provinces and its lowest level numbered as INE numbers them."""
        areas = self.world.territory.areas
        provinces = areas["area_code"][areas["parent_code"] == areas["area_code"].iloc[0]]
        codes = {code: f"{number:02}" for number, code in enumerate(provinces, 1)}
        for leaf, code in enumerate(self.world.territory.leaf_codes):
            codes[code] = "{:02}{:03}".format(*(part + 1 for part in divmod(leaf, self._per_province)))
        return areas.replace({"area_code": codes, "parent_code": codes})

    def _place(self, leaf: Integers, year: int, prefix: str = "") -> Fields:
        """The leaf after the last is abroad."""
        codes = shipped_layouts()[LAYOUTS["migration"]].codes
        sizes = self.world.january[year - self.world.scenario.first_year].sum(axis=(1, 2))
        is_abroad, is_masked = leaf == len(sizes), np.append(sizes <= self.masked_up_to, False)[leaf]
        province, municipality = np.divmod(leaf, self._per_province)
        return {
            f"{prefix}province": np.where(is_abroad, codes.abroad, province + 1),
            f"{prefix}municipality": np.select([is_abroad, is_masked], [_FOREIGN_COUNTRY, BLANK], municipality + 1),
        }

    def _register(self, year: int) -> Fields:
        codes = shipped_layouts()[LAYOUTS["population"]].codes
        stock = self.world.january[year - self.world.scenario.first_year]
        leaf, sex, age = np.unravel_index(np.repeat(np.arange(stock.size), stock.ravel()), stock.shape)
        person = {
            "sex": np.where(sex, codes.female, codes.male),
            "age": np.where(age == OPEN_AGE, codes.open_age_code or OPEN_AGE, age),
        }
        return {**self._place(leaf, year), **person}

    def _events(self, table: str, year: int) -> Fields:
        codes, rows = shipped_layouts()[LAYOUTS[table]].codes, getattr(self.world, table)
        rows = rows[rows["year"] == year]
        rows = rows.loc[rows.index.repeat(rows["count"])]
        fields = {name: rows[name].to_numpy(int) for name in ("year", "month", "birth_year") if name in rows}
        fields["sex"] = np.where(rows["sex"] == "F", codes.female, codes.male)
        fields["age"] = rows["age_from"].to_numpy(int)
        fields["born_alive"] = np.full(len(rows), codes.alive)
        if "birth_year" in rows:  # The world's ages stop at 100, and a record's do not.
            fields["age"] = np.maximum(fields["age"], year - fields["birth_year"] - 1)
        if table != "migration":
            return {**fields, **self._place(rows["area_code"].cat.codes.to_numpy(int), year)}
        fields["nationality"] = np.where(rows["nationality"] == "national", codes.national, _FOREIGN_COUNTRY)
        for end in ("origin", "destination"):
            fields |= self._place(rows[end].cat.codes.to_numpy(int), year, f"{end}_")
        return fields
