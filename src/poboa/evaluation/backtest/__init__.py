"""Backtests: launch from past years, and score against the stock rows that came later."""
