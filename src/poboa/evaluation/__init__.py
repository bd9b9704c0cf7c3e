"""Backtests and synthetic worlds."""
