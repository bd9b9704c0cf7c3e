"""The multiregional projection: every scenario, every level, year by year."""
