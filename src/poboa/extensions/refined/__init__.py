"""Damped trends, net migration that reverts to its mean, and combined forecasts."""
