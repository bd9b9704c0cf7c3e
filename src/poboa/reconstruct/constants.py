"""The modelling constants of the reconstruction, each with its meaning and its reason.

Numerical tolerances, which change no figure that matters, are in `poboa.numerics`.
"""

# ---- Reading the rows ----

# With fewer age groups than this, ages do not count as known. Three broad groups say little of a pyramid's shape.
BANDS_FOR_AGES = 5
# Persons. Rows that are missed by more have given way, and leave a finding. It is above what raking leaves unmet.
GIVEN_WAY = 0.05
# An official row that gives way by more than both draws a warning. Revisions of a series are usually smaller.
OVERRULED_SHARE, OVERRULED_PEOPLE = 0.01, 10
# With this many different counts, a common divisor is rounding: by chance, all are multiples of 3 once in 700 times.
SIGNS_OF_ROUNDING = 7
# The prior odds that a box without a row had events. Publishers mostly leave out zeros, so it takes six expected
# events to make an omission the likelier. Such a box gets at most twice what is expected, as rates seldom differ more.
ODDS_OF_OMISSION, MOST_OVER_EXPECTED = 0.002, 2.0
# Months without rows are missing, and not zero, if they would have had this many events, and this many in each.
# By chance, a month with three expected events is empty once in twenty times.
TOO_MANY_TO_MISS, FEWEST_IN_A_MONTH = 15, 3
# The largest factor by which the sub-areas with rows may move the level of the others. It guards against an odd one.
MOST_DIFFERENT = 10.0
# The share of sub-areas' moves taken to stay inside their parent, where no row says: the middle of what is possible.
BETWEEN_SIBLINGS = 0.5
# Persons by which a fixed population may exceed its area's stock, since either may have been rounded.
FIXED_EXCESS = 0.5


# ---- Births and deaths ----

# Person-years at the standard's rate that are added to each of a parent's cells, so that an empty one has a rate.
STANDARD_PERSON_YEARS = 0.5
# The model life table's curves: the change in ln m at these ages, for one prior standard deviation. The level is about
# the ratio of Coale and Demeny's West table at a life expectancy of 60 to the standard, which is at 83: where mortality
# is high, the excess is mostly among the young. The others are about how far real tables of one level differ.
MORTALITY_CURVE_AGES = (0, 2, 10, 20, 40, 60, 80, 100)
MORTALITY_CURVES = {
    "level": (3.0, 3.3, 2.5, 2.2, 1.8, 1.3, 0.9, 0.35),
    "childhood": (0.4, 0.5, 0.2, 0, 0, 0, 0, 0),
    "adulthood": (0, 0, 0.1, 0.4, 0.4, 0.15, 0, 0),
    "old age": (0, 0, 0, 0, 0, 0, 0.1, 0.4),
    "sex": (0.1, 0.1, 0.1, 0.2, 0.2, 0.2, 0.1, 0.05),  # added for men, and subtracted for women
}
# It is fitted to the two stocks nearest to this many years apart, the usual interval of censuses, with this relative
# error in each age group, which is that of a good census.
SURVIVAL_YEARS, CENSUS_ERROR = 10, 0.01
# How far an age group's net migration may be from the standard's pattern, as a share of the standard's rate. With
# less, the migration of real provinces is taken for mortality.
UNUSUAL_MIGRATION = 0.5


# ---- Migration ----


# ---- The errors that the least squares allows for ----

# Standard deviations of unknown births and deaths, over their expected number. Borrowed fertility can be wrong by half,
# and borrowed mortality at one age by a fifth.
BIRTHS_ERROR = 0.5
DEATHS_ERROR = 0.2
