"""Small-area population estimates and projections. The public names are these; every module is private."""

from typing import Any

from poboa.errors import PoboaError

__all__ = ["PoboaError", "run_scenario"]


def __getattr__(name: str) -> Any:
    """Imported on first use, so that the command line starts at once."""
    if name == "run_scenario":
        from poboa.api import run_scenario

        return run_scenario
    raise AttributeError(f"module 'poboa' has no attribute {name!r}")
