"""What the user says of the files to import."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Request:
    """The options of `poboa import`. `table` is its `--as`, and `renames` its `--map`."""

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
