"""Read a folder of input tables, in any accepted format, and validate it against the contract."""

from poboa.inputs.description import Description, read_description
from poboa.inputs.folder import InputFolder, read_folder
from poboa.inputs.problems import InputError, Problem

__all__ = ["Description", "InputError", "InputFolder", "Problem", "read_description", "read_folder"]
