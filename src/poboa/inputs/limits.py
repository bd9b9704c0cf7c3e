"""The most that the readers take. Past a limit they refuse before doing the work."""

AREAS = 100_000
LEVELS = 12
ROWS = 50_000_000
COLUMNS = 16_384
CELLS = 600_000_000
UNPACKED_BYTES = 2 * 1024**3
DESCRIPTION_BYTES = 1024**2
FIRST_YEAR = 1900
LAST_YEAR = 2200
AGE = 130
COUNT = 1e11
