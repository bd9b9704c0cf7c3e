"""Raking, least squares, smoothing, rounding and arrays as tables. No demography."""
