"""What the page is told: a summary of the whole build, and the details of each area."""

from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection

from poboa.outputs.report import figures, provenance
from poboa.outputs.report.areas import read_areas
from poboa.outputs.report.boundaries import choose_boundaries
from poboa.outputs.report.partners import read_moves
from poboa.runtime.result import build_info, is_synthetic, year_start


def read_summary(connection: DuckDBPyConnection, boundaries: Path | None) -> dict[str, Any]:
    dataset, settings = build_info(connection, "dataset"), build_info(connection, "setting")
    areas = read_areas(connection)
    series = figures.read_series(connection)
    scenarios = connection.execute(
        """
        select scenario, max(year) from main.published_projection
        group by scenario order by scenario != 'central', scenario
        """
    ).fetchall()
    return {
        "name": dataset.get("name") or areas[0]["name"],
        "credits": (dataset.get("credits") or "").splitlines(),
        "synthetic": is_synthetic(connection),
        "home": dataset.get("region") or areas[0]["code"],
        "edition": settings["edition"],
        "method": settings["method"],
        "version": build_info(connection, "version")["poboa"],
        "baseYear": int(settings["base_year"]),
        "yearStart": year_start(connection),
        "lastYear": max(year for _, year in scenarios),
        "scenarios": [scenario for scenario, _ in scenarios],
        "assumptions": provenance.read_assumptions(connection),
        "ageGroups": figures.read_age_groups(connection),
        "areas": [{**area, "series": series.get(area["code"], {})} for area in areas],
        "boundaries": choose_boundaries(areas, boundaries),
    }


def read_details(connection: DuckDBPyConnection, codes: list[str]) -> list[dict[str, Any]]:
    parts = {
        "pyramids": figures.read_pyramids(connection),
        "intervals": figures.read_intervals(connection),
        "moves": read_moves(connection),
        "basis": provenance.read_basis(connection),
        "statuses": provenance.read_statuses(connection),
        "warnings": provenance.read_warnings(connection),
        "findings": provenance.read_findings(connection),
    }
    return [{name: part.get(code, {}) for name, part in parts.items()} for code in codes]
