"""The published tables as files: one module for each family of formats."""
