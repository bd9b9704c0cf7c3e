"""Demographic formulas on dense arrays. Leading axes are free; age or time is the last."""
