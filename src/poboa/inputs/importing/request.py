"""What the user says of the files to import."""

from dataclasses import dataclass, field

IMPORTED_TABLES = ("population", "births", "deaths", "migration", "net_migration", "controls")
MEASURES = ("population", "births", "deaths", "immigration", "emigration")
PLACE_ROLES = ("area", "origin", "destination")
ROLES = (
    *PLACE_ROLES,
    *("period", "month", "sex", "age", "birth_year", "nationality", "status"),
    *("measure", "other", "parts", "remark"),
)
CHECKS = ("subject", "units", "everyone", "sums", "size", "places", "mergers", "records")


@dataclass(frozen=True)
class Request:
    """The options of `poboa import`. `table` is its `--as`, `renames` its `--map` and `accepted` its `--accept`."""

    table: str
    date: str | None = None
    area: str | None = None
    origin: str | None = None
    destination: str | None = None
    source: str | None = None
    status: str | None = None
    where: list[tuple[str, str]] = field(default_factory=list)
    renames: dict[str, str] = field(default_factory=dict)
    replace: bool = False
    dry_run: bool = False
    measure: str | None = None
    roles: dict[str, str] = field(default_factory=dict)
    accepted: tuple[str, ...] = ()
    layout: str | None = None

    @property
    def subject(self) -> str:
        """What is to be counted: the table's name, or the measure of controls."""
        return self.measure or self.table
