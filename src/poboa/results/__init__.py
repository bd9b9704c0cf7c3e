"""The last Python steps of a build: life tables, intervals and whole numbers."""
