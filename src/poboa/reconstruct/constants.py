"""The modelling constants of the reconstruction, each with its meaning and its reason.

Numerical tolerances, which change no figure that matters, are in `poboa.numerics`.
"""

# ---- Reading the rows ----


# ---- Births and deaths ----


# ---- Migration ----


# ---- The errors that the least squares allows for ----

# Standard deviations of unknown births and deaths, over their expected number. Borrowed fertility can be wrong by half,
# and borrowed mortality at one age by a fifth.
BIRTHS_ERROR = 0.5
DEATHS_ERROR = 0.2
