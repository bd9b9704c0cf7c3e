"""The settings of a build: what there are, and how their sources combine."""

from poboa.settings.definitions import Presets, Resolved, Settings, check_grouped_levels, check_settings, combine

__all__ = ["Presets", "Resolved", "Settings", "check_grouped_levels", "check_settings", "combine"]
