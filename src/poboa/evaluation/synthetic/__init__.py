"""Synthetic data for tests and benchmarks: a simulation of individuals that shares no code with the method."""

from poboa.evaluation.synthetic.scenario import Scenario
from poboa.evaluation.synthetic.simulation import simulate
from poboa.evaluation.synthetic.world import World

__all__ = ["Scenario", "World", "simulate"]
