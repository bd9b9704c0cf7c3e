"""The public names of the simulation of individuals."""

from poboa.evaluation.synthetic import Scenario, World, simulate

__all__ = ["Scenario", "World", "simulate"]
