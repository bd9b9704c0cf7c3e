"""The settings of a build: what there are, and how their sources combine."""

from poboa.settings.definitions import Resolved, Settings, check_grouped_levels, check_settings, combine

__all__ = ["Resolved", "Settings", "check_grouped_levels", "check_settings", "combine"]
