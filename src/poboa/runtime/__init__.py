"""Running the dbt project: where it reads and writes, how it is started, and how its result is published."""

from poboa.runtime.process import run_build

__all__ = ["run_build"]
