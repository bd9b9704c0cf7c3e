"""The settings among dbt's vars. Other people's vars are left alone, unless one looks like a misspelt setting."""

from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml

from poboa.errors import PoboaError
from poboa.settings import Settings, check_settings

MISSPELT = 0.83  # difflib's ratio. It takes in `methdo` and `base_yr`, and leaves out `my_method` and `last_year`.


def overrides_of(relation: Any) -> dict[str, Any]:
    """From the `stg_overrides` model."""
    [(settings, command_line_names, project_dir)] = relation.fetchall()
    refuse_misspelt([*yaml.safe_load(command_line_names), *(_project_names(Path(project_dir)) if project_dir else [])])
    return {name: value for name, value in yaml.safe_load(settings).items() if name in Settings.model_fields}


def refuse_unknown(names: Iterable[str]) -> None:
    """For `--set`, where every name is meant as a setting."""
    check_settings({name: None for name in names if name not in Settings.model_fields})


def refuse_misspelt(names: Iterable[Any]) -> None:
    problems = [
        f"The var {name!r} looks like a misspelt setting. Did you mean {close[0]!r}? If it is your own, rename it."
        for name in dict.fromkeys(names)
        if name not in Settings.model_fields
        and (close := get_close_matches(str(name).lower(), Settings.model_fields, 1, MISSPELT))
    ]
    if problems:
        raise PoboaError("\n".join(problems))


def _project_names(folder: Path) -> list[Any]:
    """Jinja can ask for a var, but not for a list of them, so their names are read from the file."""
    given = yaml.safe_load((folder / "dbt_project.yml").read_text(encoding="utf-8")).get("vars") or {}
    return [name for name, value in (given | (given.get("poboa") or {})).items() if not isinstance(value, dict)]
