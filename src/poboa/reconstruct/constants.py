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
# A stock with this share of the most age groups that its area ever has is as good a start: open ages often differ.
NEARLY_AS_FINE = 0.8
# Single ages are heaped if those ending in 0 or 5 are this many times their neighbours, beyond chance. It is the United
# Nations' limit for highly accurate ages by Whipple's index. They are grouped from the age at which heaping begins.
HEAPING_LIMIT, FIRST_HEAPED_AGE = 1.05, 8
# Cohorts that fall short of zero by more than both draw a warning. Less is usual in a small area's rounded rows.
MANY_PEOPLE, MANY_SHARE = 25, 0.001


# ---- Births and deaths ----

# The highest death rate by which a cohort is carried: at 2 nobody would survive, and nobody could be traced back.
HIGHEST_RATE = 1.0
# An open group continues the decline of this many ages below it: one five-year group, the usual last.
LAST_CLOSED_AGES = 5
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

# Moves across the top area's border, and between siblings, over the standard's, where no row counts any. Most moves
# are short.
EXTERNAL_MOBILITY, INTERNAL_MOBILITY = 0.7, 2.0
# Arrivals follow an area's people over this many Lexis triangles, about ten years of age, and an empty cohort counts
# for this share of those. So it can fill again.
NEAR_AGES, LEAST_ATTRACTION = 21, 0.01


# ---- The errors that the least squares allows for ----
# An error is a standard deviation. A length is the number of ages or years over which errors are alike.

# Borrowed fertility, relative: areas' rates differ by about this much from their parent's, and change slowly.
BIRTHS_ERROR, FERTILITY_YEARS = 0.3, 5.0
# Borrowed mortality, relative: it can be higher among the young and lower among the old, but does not zigzag.
DEATHS_ERROR, MORTALITY_AGES = 0.2, 20.0
# No correction changes a rate by more than this factor, since a linear model can ask for a negative one.
LARGEST_CORRECTION = 10.0

# Net migration, as a share of arrivals plus departures, of which it is the small difference: at an age in every year;
STEADY_MIGRATION_ERROR, MIGRATION_AGES = 0.2, 10.0
# in one cohort and year, beyond Poisson's chance, which is too little for large areas;
YEARLY_MIGRATION_ERROR = 0.1
# and in the total between two stocks, and in its split by sex. These keep totals from passing for evidence on ages.
TOTAL_MIGRATION_ERROR, SEX_MIGRATION_ERROR = 0.1, 0.03
# Study, service and first jobs move people at sharp ages: the error over the area's turnover per person, its length,
# and its weight by age.
YOUNG_ADULT_ERROR, YOUNG_ADULT_AGES = 0.35, 1.5
YOUNG_ADULT_WEIGHTS = ([14, 17, 23, 28, 36], [0, 1, 1, 0.4, 0])
# Counted moves may be wrong by this share of the errors above, where nothing else can explain two stocks.
COVERAGE_ERROR = 0.5
# Turnover is at least this share of the standard's, so that counted zeros can be wrong too.
LEAST_MOBILITY = 0.01

# The first stock's ages: the relative error below the top and at the top, which has no parent to resemble; and length.
FIRST_STOCK_ERRORS = {"shape": ((0.2, 0.4), 15.0), "booms": ((0.02, 0.15), 5.0), "cohorts": ((0.01, 0.02), 1.5)}
SEX_RATIO_ERROR = 0.02  # of each sex's number in the first stock, beyond the error in its size
# Today's migration has also shaped the first stock, fading over this many years. So a campus stays young.
IMPRINT_YEARS = 25.0
GENERATION_YEARS = 30  # the usual age of parents at a birth

DRIFT = 0.3  # the share of a steady error's variance that is new between each two stocks with ages
SEX_CORRELATION = 0.9  # men and women mostly move, and die, alike
PRIOR_WEIGHT = 2.0  # that of the errors above against an area's own gaps, in degrees of freedom
LARGEST_SCALE = 1e4  # on an estimated variance: a hundred times the error is beyond any campus
LARGEST_DEATHS_SCALE = 6.0  # likewise for mortality: an error of a half, beyond which deaths could turn negative

# The age groups in which the least squares meets a stock: single ages only where migration changes sharply.
SOLVED_AGES = (0, 1, 5, 10, *range(15, 25), 26, 28, *range(30, 101, 5))
BANDS_FOR_SINGLE_AGES = 51  # with this many age groups, each cohort is seen by itself
