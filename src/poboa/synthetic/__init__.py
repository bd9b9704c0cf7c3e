"""Synthetic data for tests and benchmarks: a simulation of individuals that shares no code with the kernels."""

from poboa.synthetic.scenario import Scenario
from poboa.synthetic.simulation import simulate
from poboa.synthetic.world import World

__all__ = ["Scenario", "World", "simulate"]
